import { Controller, Res } from '@nestjs/common';
import { type InputOf, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply } from '#platform';
import { ImportService } from './import.service.js';
import { withCharset, withUpload } from './upload.js';

@Controller()
export class ImportController {
  constructor(private readonly imports: ImportService) {}

  @Handles(routes.startImport)
  async start(
    @Input() { query }: InputOf<Routes['startImport']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    const options = withCharset(query, reply.request);
    const job = await withUpload(reply.request, (file) => this.imports.start(options, file, call.context));
    void reply.code(202).header('location', `${routes.startImport.path}/${job.id}`).send(job);
  }

  @Handles(routes.getImport)
  async get(
    @Input() { params, query }: InputOf<Routes['getImport']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    const { job, token } = await this.imports.get(params.job, query.cursor, call.caller);
    if (token) void reply.header('consistency-token', token);
    void reply.header('cache-control', 'no-store').send(job);
  }
}

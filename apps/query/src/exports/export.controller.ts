import { Readable } from 'node:stream';
import { Controller, Inject, Res } from '@nestjs/common';
import { type InputOf, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, LOGGER, type Logger, type Reply } from '#platform';
import { type Download, ExportService } from './export.service.js';

/** A reader that takes nothing for this long is cut off. */
const STALL_MS = 5 * 60_000;

@Controller()
export class ExportController {
  constructor(
    private readonly exports: ExportService,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  @Handles(routes.exportFile)
  async download(
    @Input() { params, query }: InputOf<Routes['exportFile']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    this.send(reply, await this.exports.open(params.type, query, call));
  }

  /** A failure part of the way breaks the connection, so that half a file never passes for a whole one. */
  private send(reply: Reply, { name, mediaType, content }: Download): void {
    const body = Readable.from(reply.request.method === 'HEAD' ? [] : content, { objectMode: false });
    body.on('error', (err) => this.log.warn({ err, requestId: reply.request.id }, 'An export broke off'));
    reply.raw.setTimeout(STALL_MS, () => reply.raw.destroy());
    void reply
      .type(mediaType)
      .header('content-disposition', `attachment; filename="${name}"`)
      .header('cache-control', 'no-store')
      .send(body);
  }
}

import { Controller, Res } from '@nestjs/common';
import { type InputOf, may, type ResponseOf, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply, sendVersioned, sendWritten } from '#platform';
import { TypeService } from './type.service.js';

@Controller()
export class TypeController {
  constructor(private readonly types: TypeService) {}

  @Handles(routes.listTypes)
  async list(@CurrentCall() { caller }: Call): Promise<ResponseOf<Routes['listTypes']>> {
    return { items: (await this.types.list()).filter(({ type }) => may(caller, 'read', { type })) };
  }

  @Handles(routes.getType)
  async get(@Input() { params }: InputOf<Routes['getType']>, @Res() reply: Reply): Promise<void> {
    sendVersioned(reply, await this.types.get(params.type));
  }

  @Handles(routes.putType)
  async put(
    @Input() { params, body }: InputOf<Routes['putType']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.types.define({ ...params, definition: body, expected: call.expected }, call.context));
  }
}

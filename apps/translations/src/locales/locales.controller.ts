import { Controller, Res } from '@nestjs/common';
import { type InputOf, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply, sendVersioned, sendWritten } from '#platform';
import { LocalesService } from './locales.service.js';

@Controller()
export class LocalesController {
  constructor(private readonly locales: LocalesService) {}

  @Handles(routes.getLocales)
  async get(@Res() reply: Reply): Promise<void> {
    sendVersioned(reply, await this.locales.get());
  }

  @Handles(routes.putLocales)
  async put(
    @Input() { body }: InputOf<Routes['putLocales']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.locales.put(body, call.expected, call.context));
  }
}

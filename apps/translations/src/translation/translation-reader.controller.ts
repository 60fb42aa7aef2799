import { Controller, Res } from '@nestjs/common';
import { type InputOf, type ResponseOf, routes, type Routes, type TranslationHistory } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply, sendVersioned } from '#platform';
import { TranslationReader } from './translation-reader.js';

@Controller()
export class TranslationReaderController {
  constructor(private readonly reader: TranslationReader) {}

  @Handles(routes.getTranslation)
  async get(
    @Input() { params, query }: InputOf<Routes['getTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendVersioned(reply, await this.reader.get(params, call.caller, query.asOf));
  }

  @Handles(routes.listTranslations)
  list(
    @Input() { params }: InputOf<Routes['listTranslations']>,
    @CurrentCall() call: Call,
  ): Promise<ResponseOf<Routes['listTranslations']>> {
    return this.reader.list(params, call.caller);
  }

  @Handles(routes.getTranslationHistory)
  history(@Input() { params, query }: InputOf<Routes['getTranslationHistory']>): Promise<TranslationHistory> {
    return this.reader.history(params, query);
  }
}

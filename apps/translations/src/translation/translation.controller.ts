import { Controller, Res } from '@nestjs/common';
import { type InputOf, routes, type Routes, writeBatch } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply, sendBatch, sendWritten } from '#platform';
import { TranslationService } from './translation.service.js';

@Controller()
export class TranslationController {
  constructor(private readonly translations: TranslationService) {}

  @Handles(routes.patchTranslation)
  async patch(
    @Input() { params, body }: InputOf<Routes['patchTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.translations.write({ ...params, expected: call.expected }, { do: 'edit', ...body }, call.context),
    );
  }

  @Handles(routes.deleteTranslation)
  async delete(
    @Input() { params }: InputOf<Routes['deleteTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.translations.write({ ...params, expected: call.expected }, { do: 'delete' }, call.context),
    );
  }

  @Handles(routes.approveTranslation)
  async approve(
    @Input() { params, body }: InputOf<Routes['approveTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.translations.write({ ...params, expected: call.expected }, { do: 'approve', ...body }, call.context),
    );
  }

  @Handles(routes.confirmTranslation)
  async confirm(
    @Input() { params, body }: InputOf<Routes['confirmTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.translations.write({ ...params, expected: call.expected }, { do: 'confirm', ...body }, call.context),
    );
  }

  @Handles(routes.revertTranslation)
  async revert(
    @Input() { params, body }: InputOf<Routes['revertTranslation']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.translations.revert({ ...params, expected: call.expected }, body.toVersion, call.context),
    );
  }

  @Handles(routes.patchTranslations)
  async patchMany(
    @Input() { params, items }: InputOf<Routes['patchTranslations']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendBatch(reply, await writeBatch(items, (valid) => this.translations.editMany(params.type, valid, call.context)));
  }

  @Handles(routes.approveTranslations)
  async approveMany(
    @Input() { params, items }: InputOf<Routes['approveTranslations']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendBatch(
      reply,
      await writeBatch(items, (valid) => this.translations.reviewMany(params.type, 'approve', valid, call.context)),
    );
  }

  @Handles(routes.confirmTranslations)
  async confirmMany(
    @Input() { params, items }: InputOf<Routes['confirmTranslations']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendBatch(
      reply,
      await writeBatch(items, (valid) => this.translations.reviewMany(params.type, 'confirm', valid, call.context)),
    );
  }
}

import { Controller, Res } from '@nestjs/common';
import { type EntityHistory, type InputOf, routes, type Routes, writeBatch } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply, sendBatch, sendVersioned, sendWritten } from '#platform';
import { EntityService } from './entity.service.js';

@Controller()
export class EntityController {
  constructor(private readonly entities: EntityService) {}

  @Handles(routes.getEntity)
  async get(@Input() { params, query }: InputOf<Routes['getEntity']>, @Res() reply: Reply): Promise<void> {
    sendVersioned(reply, await this.entities.get(params, query.asOf));
  }

  @Handles(routes.getEntityHistory)
  history(@Input() { params, query }: InputOf<Routes['getEntityHistory']>): Promise<EntityHistory> {
    return this.entities.history(params, query);
  }

  @Handles(routes.putEntity)
  async put(
    @Input() { params, body }: InputOf<Routes['putEntity']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.entities.put({ ...params, expected: call.expected }, body, call.context));
  }

  @Handles(routes.putEntities)
  async putMany(
    @Input() { params, items }: InputOf<Routes['putEntities']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendBatch(reply, await writeBatch(items, (valid) => this.entities.putMany(params.type, valid, call.context)));
  }

  @Handles(routes.patchEntity)
  async patch(
    @Input() { params, body }: InputOf<Routes['patchEntity']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.entities.patch({ ...params, expected: call.expected }, body, call.context));
  }

  @Handles(routes.deleteEntity)
  async delete(
    @Input() { params, query }: InputOf<Routes['deleteEntity']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.entities.delete({ ...params, expected: call.expected }, query.force, call.context));
  }

  @Handles(routes.restoreEntity)
  async restore(
    @Input() { params }: InputOf<Routes['restoreEntity']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(reply, await this.entities.restore({ ...params, expected: call.expected }, call.context));
  }

  @Handles(routes.revertEntity)
  async revert(
    @Input() { params, body }: InputOf<Routes['revertEntity']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendWritten(
      reply,
      await this.entities.revert({ ...params, expected: call.expected }, body.toVersion, call.context),
    );
  }
}

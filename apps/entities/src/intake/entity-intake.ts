import { Injectable } from '@nestjs/common';
import { LocaleRegistry, Problem, streams, type WriteContext } from '#contracts';
import { EntityMessage, type IntakeTarget, type IntakeWriter, type Order } from '#messaging';
import type { EntityCommand } from '../entity/entity.js';
import { EntityService } from '../entity/entity.service.js';

type EntityOrder = Order<EntityMessage>;

/** The sender is the authority on its entities: it overwrites any version, and deletes whatever refers to one. */
@Injectable()
export class EntityIntake implements IntakeTarget<EntityMessage> {
  readonly service = 'entities';
  readonly schema = EntityMessage;

  constructor(
    private readonly entities: EntityService,
    private readonly locales: LocaleRegistry,
  ) {}

  streamOf({ type, id }: EntityMessage): string {
    return streams.entity(type, id).name;
  }

  async prepare(orders: EntityOrder[]): Promise<IntakeWriter<EntityMessage>> {
    const needsDefault = orders.some(({ deleted, sourceLocale }) => !deleted && !sourceLocale);
    const defaultLocale = needsDefault ? await this.locales.defaultLocale() : '';
    const put = ({ id, sourceLocale = defaultLocale, fields, attributes }: EntityOrder): EntityCommand => {
      return { do: 'put', id, expected: 'any', content: { sourceLocale, fields, attributes } };
    };
    const toCommand = (order: EntityOrder): EntityCommand => {
      const { id, deleted, partial, sourceLocale, fields, attributes } = order;
      if (deleted) return { do: 'delete', id, expected: 'any', referrers: undefined };
      return partial ? { do: 'patch', id, expected: 'any', content: { sourceLocale, fields, attributes } } : put(order);
    };

    return async (type, orders, context) => {
      const refusals = await this.execute(type, orders.map(toCommand), context);
      // What was not there to merge into is created, and what was not there to delete is as the sender wants it.
      const absent = orders.filter(({ deleted }, index) => !deleted && isAbsent(refusals[index]));
      const created = await this.execute(type, absent.map(put), context);
      return orders.map(({ deleted }, index) => {
        if (!isAbsent(refusals[index])) return refusals[index];
        return deleted ? undefined : created.shift();
      });
    };
  }

  private async execute(
    type: string,
    commands: EntityCommand[],
    context: WriteContext,
  ): Promise<(Problem | undefined)[]> {
    if (commands.length === 0) return [];
    try {
      const { results } = await this.entities.execute(type, commands, context, () => undefined);
      return results.map((result) => ('error' in result ? Problem.from(result.error) : undefined));
    } catch (error) {
      if (error instanceof Problem && error.code === 'type_not_found') return commands.map(() => error);
      throw error;
    }
  }
}

function isAbsent(refusal: Problem | undefined): boolean {
  return refusal?.code === 'entity_not_found';
}

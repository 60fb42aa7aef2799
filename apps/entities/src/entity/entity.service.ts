import { Injectable } from '@nestjs/common';
import {
  authorize,
  type EntityHistory,
  type EntityInput,
  type EntityItem,
  entityNotFound,
  type EntityResource,
  type EntityState,
  type Expected,
  LocaleRegistry,
  may,
  type PageQuery,
  streams,
  tooManyLocales,
  type TypeState,
  type Versioned,
  type Written,
} from '#contracts';
import { type Command, EventStore, History, type StoreContext } from '#event-store';
import { Database } from '#platform';
import { ReferenceRepository } from '../references/reference.repository.js';
import { TypeService } from '../type/type.service.js';
import { decideEntity, entityAggregate, type EntityCommand, type EntityEvent, sourceLocaleOf } from './entity.js';
import { presentEntity } from './present-entity.js';

export interface EntityKey {
  type: string;
  id: string;
}

type Target = EntityKey & { expected: Expected };
type Answer = Promise<Written<EntityResource>>;

const LISTED_REFERRERS = 100;

@Injectable()
export class EntityService {
  constructor(
    private readonly store: EventStore,
    private readonly database: Database,
    private readonly types: TypeService,
    private readonly references: ReferenceRepository,
    private readonly locales: LocaleRegistry,
  ) {}

  async put({ type, ...target }: Target, input: EntityInput, context: StoreContext): Answer {
    const content = { ...input, sourceLocale: input.sourceLocale ?? (await this.locales.defaultLocale()) };
    return this.execute(type, [{ do: 'put', ...target, content }], context, presentEntity);
  }

  async putMany(type: string, items: EntityItem[], context: StoreContext): Promise<Written> {
    const fallback = items.every((item) => item.sourceLocale) ? '' : await this.locales.defaultLocale();
    const commands = items.map(({ id, expectedVersion, sourceLocale = fallback, ...content }): EntityCommand => {
      return { do: 'put', id, expected: expectedVersion, content: { sourceLocale, ...content } };
    });
    return this.execute(type, commands, context, () => undefined);
  }

  patch({ type, ...target }: Target, content: EntityInput, context: StoreContext): Answer {
    return this.execute(type, [{ do: 'patch', ...target, content }], context, presentEntity);
  }

  async delete({ type, ...target }: Target, force: boolean, context: StoreContext): Answer {
    const key = { type, id: target.id };
    const found = force ? [] : (await this.references.find(key, { limit: LISTED_REFERRERS })).items;
    // Every referrer guards the entity, but the caller is told only of those that it may read.
    const referrers = found.length > 0 ? found.filter((referrer) => may(context.caller, 'read', referrer)) : undefined;
    return this.execute(type, [{ do: 'delete', ...target, referrers }], context, presentEntity);
  }

  restore({ type, ...target }: Target, context: StoreContext): Answer {
    return this.execute(type, [{ do: 'restore', ...target }], context, presentEntity);
  }

  async revert({ type, ...target }: Target, toVersion: number, context: StoreContext): Answer {
    const past = await this.past({ type, id: target.id }).at(toVersion);
    return this.execute(type, [{ do: 'revert', ...target, toVersion, past: past?.state }], context, presentEntity);
  }

  async get(key: EntityKey, asOf?: Date): Promise<EntityResource> {
    const found = await (asOf
      ? this.past(key).asOf(asOf)
      : this.store.load<EntityState>(streams.entity(key.type, key.id)));
    return found && !found.state.deleted ? presentEntity(found) : this.notFound(key);
  }

  async history(key: EntityKey, query: PageQuery): Promise<EntityHistory> {
    const { items, nextCursor } = await this.past(key).page(query);
    if (items.length === 0 && !query.cursor) return this.notFound(key);
    return { items: items.map((past) => ({ ...past, state: presentEntity(past) })), nextCursor };
  }

  /** Runs any commands on entities of one type, in order. */
  async execute<Resource>(
    type: string,
    commands: EntityCommand[],
    context: StoreContext,
    present: (stream: Versioned<EntityState>) => Resource,
  ): Promise<Written<Resource>> {
    // A single write reads its type and its entity in one statement.
    const single = commands.length === 1 ? commands.map(({ id }) => streams.entity(type, id)) : undefined;
    const loaded = single && (await this.store.loadMany<TypeState>([streams.type(type), ...single]));
    const definition = loaded?.get(streams.type(type).name) ?? (await this.types.load(type));
    const locales = [...new Set(commands.flatMap((command) => sourceLocaleOf(command) ?? []))];
    const unadmitted = await this.locales.admit(locales.filter((locale) => may(context.caller, 'write', { locale })));

    const toStoreCommand = (command: EntityCommand): Command<EntityState, EntityEvent> => ({
      stream: streams.entity(type, command.id),
      decide: (current) => {
        const locale = sourceLocaleOf(command);
        authorize(context.caller, 'write', { type, locale });
        authorize(context.caller, 'write', { type, locale: current.state?.sourceLocale });
        if (locale && unadmitted.includes(locale)) throw tooManyLocales(locale);
        return decideEntity(definition.state, command, current);
      },
    });
    const after = this.store.positionsOf([definition]);
    return this.store.execute(
      { aggregate: entityAggregate, commands: commands.map(toStoreCommand), after, loaded, present },
      context,
    );
  }

  private past({ type, id }: EntityKey): History<EntityState, EntityEvent> {
    return new History(this.database, entityAggregate, streams.entity(type, id));
  }

  private async notFound({ type, id }: EntityKey): Promise<never> {
    await this.types.load(type);
    throw entityNotFound(type, id);
  }
}

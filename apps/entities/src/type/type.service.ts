import { Injectable } from '@nestjs/common';
import {
  Problem,
  streams,
  typeNotFound,
  type TypeResource,
  type TypeState,
  type Versioned,
  type Written,
} from '#contracts';
import { EventStore, History, type StoreContext, type Stream } from '#event-store';
import { Database } from '#platform';
import { decideType, type DefineType, typeAggregate } from './type.js';

@Injectable()
export class TypeService {
  constructor(
    private readonly store: EventStore,
    private readonly database: Database,
  ) {}

  define(command: DefineType, context: StoreContext): Promise<Written<TypeResource>> {
    if (context.caller.locales)
      throw new Problem('forbidden', 'A type affects every locale, and the caller is limited to some.');
    const decide = (current: Versioned<TypeState>): ReturnType<typeof decideType> => decideType(command, current);
    const commands = [{ stream: streams.type(command.type), decide }];
    return this.store.execute({ aggregate: typeAggregate, commands, present }, context);
  }

  async load(type: string): Promise<Stream<TypeState>> {
    const stream = await this.store.load<TypeState>(streams.type(type));
    if (!stream) throw typeNotFound(type);
    return stream;
  }

  async get(type: string): Promise<TypeResource> {
    return present(await this.load(type));
  }

  /** How a type was first defined. */
  async firstDoor(type: string): Promise<string | undefined> {
    return (await new History(this.database, typeAggregate, streams.type(type)).at(1))?.door;
  }

  async list(): Promise<TypeResource[]> {
    return (await this.store.loadChildren<TypeState>('type')).map(present);
  }
}

function present({ state, version }: Versioned<TypeState>): TypeResource {
  const { type, ...definition } = state!;
  return { type, version, ...definition };
}

import { Injectable } from '@nestjs/common';
import {
  type Expected,
  INITIAL_LOCALE_SETTINGS,
  type LocaleRegistry,
  type LocaleSettings,
  type LocalesResource,
  streams,
  tooManyLocales,
  type Versioned,
  type Written,
} from '#contracts';
import { type Command, EventStore, type StoreContext } from '#event-store';
import { LocaleQuota } from './locale-quota.js';
import { decideLocales, localesAggregate, type LocalesEvent, localesOf } from './locales.js';

@Injectable()
export class LocalesService implements LocaleRegistry {
  constructor(
    private readonly store: EventStore,
    private readonly quota: LocaleQuota,
  ) {}

  async get(): Promise<LocalesResource> {
    return present((await this.store.load<LocaleSettings>(streams.locales())) ?? { version: 0, state: undefined });
  }

  async put(settings: LocaleSettings, expected: Expected, context: StoreContext): Promise<Written<LocalesResource>> {
    const [overflow] = await this.quota.overflow(localesOf(settings), []);
    const command: Command<LocaleSettings, LocalesEvent> = {
      stream: streams.locales(),
      decide: (current) => {
        const decision = decideLocales(settings, expected, current);
        if (overflow) throw tooManyLocales(overflow);
        return decision;
      },
    };
    return this.store.execute({ aggregate: localesAggregate, commands: [command], present }, context);
  }

  async defaultLocale(): Promise<string> {
    return (await this.get()).default;
  }

  async admit(locales: string[]): Promise<string[]> {
    const overflow = await this.quota.overflow(locales);
    await this.quota.admit(locales.filter((locale) => !overflow.includes(locale)));
    return overflow;
  }
}

function present({ version, state = INITIAL_LOCALE_SETTINGS }: Versioned<LocaleSettings>): LocalesResource {
  return { version, ...state };
}

// Both ends of phrasebook.internal.v1.Locales.
import { Controller, Injectable } from '@nestjs/common';
import { LocaleRegistry } from '#contracts';
import { Peer } from './peer.js';
import { Answers, rpcs } from './rpcs.js';

const ADMIT_DEADLINE_MS = 2000;

@Controller()
export class LocalesRpcController {
  constructor(private readonly registry: LocaleRegistry) {}

  @Answers(rpcs.getDefaultLocale)
  async getDefault(): Promise<{ locale: string }> {
    return { locale: await this.registry.defaultLocale() };
  }

  @Answers(rpcs.admitLocales)
  async admit({ locales }: { locales: string[] }): Promise<{ refused: string[] }> {
    return { refused: await this.registry.admit(locales) };
  }
}

@Injectable()
export class RemoteLocales implements LocaleRegistry {
  private readonly admitted = new Set<string>();

  constructor(private readonly translations: Peer) {}

  /** Never guessed: a wrong source locale would be stored. */
  async defaultLocale(): Promise<string> {
    return (await this.translations.call<{ locale: string }>(rpcs.getDefaultLocale, {})).locale;
  }

  /** The limit is not worth an outage of entities. A locale that is let through is counted at its next write. */
  async admit(locales: string[]): Promise<string[]> {
    const fresh = locales.filter((locale) => !this.admitted.has(locale));
    if (fresh.length === 0) return [];
    const answer = await this.translations
      .call<{ refused: string[] }>(rpcs.admitLocales, { locales: fresh }, ADMIT_DEADLINE_MS)
      .catch(() => undefined);
    if (!answer) return [];
    for (const locale of fresh) if (!answer.refused.includes(locale)) this.admitted.add(locale);
    return answer.refused;
  }
}

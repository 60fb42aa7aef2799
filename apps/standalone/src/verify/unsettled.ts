import { INITIAL_LOCALE_SETTINGS, kindOf, type LocaleSettings, type Positions, type TypeState } from '#contracts';
import type { Sql } from '#platform';
import { defineView, sameDefinition, type View } from '#read-model';

const USED_LOCALES = `
  select distinct type, source_locale as locale from entities
  union select distinct type, locale from translations where not deleted`;

export async function progressOf(read: Sql): Promise<Positions> {
  const [clock] = await read.query<{ progress: Positions }>('select progress from clock');
  return clock?.progress ?? {};
}

/** What a working projector would put right by itself: lanes that are behind `heads`, and views yet to be built. */
export async function unsettled(read: Sql, heads: Positions): Promise<string[]> {
  const progress = await progressOf(read);
  const behind = Object.entries(heads).filter(([lane, position]) => (progress[lane] ?? 0) < position);
  if (behind.length > 0) {
    return [`the views are behind the events in ${behind.length} lanes: is the projector running?`];
  }

  const definitions = await read.query<{ stream: string; state: unknown }>('select stream, state from definitions');
  const statesOf = (kind: string): unknown[] =>
    definitions.filter(({ stream }) => kindOf(stream) === kind).map(({ state }) => state);
  const [settings = INITIAL_LOCALE_SETTINGS] = statesOf('locales') as LocaleSettings[];
  const used = await read.query<{ type: string; locale: string }>(USED_LOCALES);
  const views = await read.query<View>(`select definition from views where status = 'live' and not obsolete`);
  const served = new Map(views.map(({ definition }) => [`${definition.type}/${definition.locale}`, definition]));

  return (statesOf('type') as TypeState[]).flatMap((type) => {
    const written = used.filter((pair) => pair.type === type.type).map(({ locale }) => locale);
    return [...new Set([settings.default, ...Object.keys(settings.locales), ...written])].flatMap((locale) => {
      const name = `${type.type}/${locale}`;
      const definition = served.get(name);
      if (definition && sameDefinition(definition, defineView(type, locale, settings))) return [];
      return [`view ${name}: is not built${definition ? ' for the current type and locale settings' : ''}`];
    });
  });
}

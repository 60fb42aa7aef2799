import {
  checkVersion,
  type Decision,
  diffRecords,
  type Expected,
  INITIAL_LOCALE_SETTINGS,
  invalid,
  LIMITS,
  type LocaleSettings,
  type Versioned,
} from '#contracts';
import type { Aggregate } from '#event-store';
import { findCycle } from '#locales';

export interface LocalesEvent {
  name: 'LocalesSet';
  data: LocaleSettings;
}

export const localesAggregate: Aggregate<LocaleSettings, LocalesEvent> = {
  evolve: (_state, event) => event.data,
  changed: (before = INITIAL_LOCALE_SETTINGS, after) => [
    ...(before.default === after.default ? [] : ['default']),
    ...Object.keys(diffRecords(before.locales, after.locales)).map((tag) => `locales.${tag}`),
  ],
};

export function localesOf(settings: LocaleSettings): string[] {
  return [...new Set([settings.default, ...Object.keys(settings.locales)])];
}

export function decideLocales(
  settings: LocaleSettings,
  expected: Expected,
  { state, version }: Versioned<LocaleSettings>,
): Decision<LocalesEvent> {
  const count = localesOf(settings).length;
  if (count > LIMITS.locales) {
    throw invalid(
      [{ path: 'locales', message: `has ${count} locales with the default, and the limit is ${LIMITS.locales}` }],
      'too_many_locales',
    );
  }
  const cycle = findCycle(settings);
  if (cycle)
    throw invalid([{ path: `locales.${cycle[0]}.fallbacks`, message: `go round in a cycle: ${cycle.join(' → ')}` }]);
  checkVersion(expected, version, state !== undefined);

  if (state && localesAggregate.changed(state, settings).length === 0) return {};
  return { event: { name: 'LocalesSet', data: settings }, created: state === undefined };
}

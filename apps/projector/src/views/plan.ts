import { groupBy, type LocaleSettings, type TypeState } from '#contracts';
import { defineView, sameAnswers, sameDefinition, type View, type ViewDefinition, type ViewStatus } from '#read-model';

export interface PlannedView extends View {
  obsolete: boolean;
}

export interface Plan {
  build: ViewDefinition[];
  move: { view: View; to: ViewStatus }[];
  /** Served views that no longer give the right answers, and those that do. */
  outdated: View[];
  current: View[];
}

/** A type has a view for the default locale, for each listed locale, and for each that it has text in. */
export function wantedViews(
  types: TypeState[],
  settings: LocaleSettings,
  used: { type: string; locale: string }[],
): ViewDefinition[] {
  const usedByType = groupBy(used, ({ type }) => type);
  return types.flatMap((type) => {
    const written = usedByType.get(type.type)?.map(({ locale }) => locale) ?? [];
    const locales = new Set([settings.default, ...Object.keys(settings.locales), ...written]);
    return [...locales].map((locale) => defineView(type, locale, settings));
  });
}

/** What it takes to get from the views that exist to those that are wanted, with something to serve all the while. */
export function planViews(wanted: ViewDefinition[], existing: PlannedView[]): Plan {
  const keyOf = ({ type, locale }: ViewDefinition): string => `${type}/${locale}`;
  const wantedByKey = new Map(wanted.map((definition) => [keyOf(definition), definition]));
  const plan: Plan = { build: [], move: [], outdated: [], current: [] };
  const covered = new Set<string>();

  for (const view of existing.filter(({ status }) => status !== 'building')) {
    const definition = wantedByKey.get(keyOf(view.definition));
    const to = definition ? 'live' : 'leaving';
    if (view.status !== to) plan.move.push({ view, to });
    if (!definition) continue;
    if (!sameAnswers(view.definition, definition)) plan.outdated.push(view);
    else if (!view.obsolete) plan.current.push(view);
    if (!view.obsolete && sameDefinition(view.definition, definition)) covered.add(keyOf(definition));
  }
  for (const view of existing.filter(({ status }) => status === 'building')) {
    const key = keyOf(view.definition);
    const definition = wantedByKey.get(key);
    if (definition && !covered.has(key) && sameDefinition(view.definition, definition)) covered.add(key);
    else plan.move.push({ view, to: 'retired' });
  }
  plan.build = wanted.filter((definition) => !covered.has(keyOf(definition)));
  return plan;
}

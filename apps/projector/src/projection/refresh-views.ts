import { groupBy } from '#contracts';
import type { Sql } from '#platform';
import { canShow, type Inputs, Tally, type View } from '#read-model';
import type { FeedEntry } from '../clock.js';
import { addTranslations, loadEntities } from '../inputs/load-inputs.js';
import type { Touch } from '../inputs/store-inputs.js';
import { refreshRows } from '../views/write-rows.js';

/** Brings one type's views in line with inputs that changed. A view that is being built gets a note instead. */
export async function refreshViews(
  transaction: Sql,
  type: string,
  views: View[],
  touches: Touch[],
  coverage: Map<number, Tally>,
): Promise<FeedEntry | undefined> {
  const touched = groupBy(touches, ({ id }) => id);
  // A translation that is ahead of its entity finds none here. It is stored, and shows when the entity comes.
  const entities = await loadEntities(transaction, type, [...touched.keys()]);
  const affects = ({ entity }: Inputs, { definition }: View): boolean =>
    touched.get(entity.id)!.some(({ locale }) => !locale || canShow(definition, entity.sourceLocale, locale));
  const affected = views
    .map((view) => ({ view, changed: [...entities.values()].filter((inputs) => affects(inputs, view)) }))
    .filter(({ changed }) => changed.length > 0);

  for (const { view, changed } of affected.filter(({ view }) => view.status === 'building')) {
    await transaction.prepared('insert into backlog select $1, unnest($2::text[])', [
      view.id,
      changed.map(({ entity }) => entity.id),
    ]);
  }
  const served = affected.filter(({ view }) => view.status !== 'building');
  if (served.length === 0) return undefined;

  await addTranslations(
    transaction,
    type,
    entities,
    served.map(({ view }) => view.definition),
  );
  for (const { view, changed } of served) {
    coverage.set(view.id, new Tally());
    await refreshRows(transaction, view, changed, coverage.get(view.id)!);
  }
  return { type, locales: served.map(({ view }) => view.definition.locale), ids: [...entities.keys()] };
}

import { groupBy } from '#contracts';
import type { Transaction } from '#platform';
import { canShow, type Inputs, Tally, type View } from '#read-model';
import type { FeedEntry } from '../clock.js';
import { addTranslations } from '../inputs/load-inputs.js';
import type { Touch } from '../inputs/store-inputs.js';
import { refreshRows } from '../views/write-rows.js';

/** Views share a round trip up to about this many rows, all of which are in memory meanwhile. */
const ROWS_AT_ONCE = 500;

/** Brings one type's views in line with inputs that changed. A view that is being built gets a note instead. */
export async function refreshViews(
  transaction: Transaction,
  type: string,
  views: View[],
  touches: Touch[],
  known: ReadonlyMap<string, Inputs>,
  coverage: Map<number, Tally>,
): Promise<FeedEntry | undefined> {
  const touched = groupBy(touches, ({ id }) => id);
  // A translation that is ahead of its entity finds none here. It is stored, and shows when the entity comes.
  const entities = new Map([...known].filter(([id]) => touched.has(id)));
  const affects = ({ entity }: Inputs, { definition }: View): boolean =>
    touched.get(entity.id)!.some(({ locale }) => !locale || canShow(definition, entity.sourceLocale, locale));
  const affected = views
    .map((view) => ({ view, changed: [...entities.values()].filter((inputs) => affects(inputs, view)) }))
    .filter(({ changed }) => changed.length > 0);

  for (const { view, changed } of affected.filter(({ view }) => view.status === 'building')) {
    transaction.send('insert into backlog select $1, unnest($2::text[])', [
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
  const refresh = ({ view, changed }: (typeof served)[number]): Promise<void> => {
    const tally = new Tally();
    coverage.set(view.id, tally);
    return refreshRows(transaction, view, changed, tally);
  };
  const viewsAtOnce = Math.ceil(ROWS_AT_ONCE / Math.max(...served.map(({ changed }) => changed.length)));
  for (let next = 0; next < served.length; next += viewsAtOnce)
    await Promise.all(served.slice(next, next + viewsAtOnce).map(refresh));
  return { type, locales: served.map(({ view }) => view.definition.locale), ids: [...entities.keys()] };
}

import { WORK_STATES, type WorkState } from '#contracts';
import { fieldHasWork, hasWork } from '#read-model';
import { NotBuiltYet, type ServedView } from '../catalog/catalog.js';
import { searchConditions } from '../views/conditions.js';
import type { Statement } from '../views/page-query.js';
import { Parameters } from '../views/parameters.js';
import type { WorkView } from './work-view.js';

export interface WorkFilter {
  state?: WorkState[] | undefined;
  field?: string | undefined;
  q?: string | undefined;
}

/** Which entities to read. It may select some that turn out to have no item, but it misses none. */
export interface WorkScan extends WorkView, WorkFilter {
  /** With `q`: the views that show the type's source text. */
  sourceViews: ServedView[];
}

/** Drafts are in no search index, so they are read through, and only for a caller who asks for that state. */
export function searchesDrafts({ state }: WorkFilter): boolean {
  return state?.includes('draft') ?? false;
}

/** The first `limit` entities from the id `from` on, each with its row in the view and its translation. */
export function workQuery(scan: WorkScan, from: string, limit: number): Statement {
  const { view, locale } = scan;
  const parameters = new Parameters();
  const [start, type] = [parameters.add(from), parameters.add(view.definition.type)];
  // Each branch is limited by itself, which lets it stop early in an index of its own.
  const branches = branchesOf(scan, parameters).map(
    (branch) => `(select id from ${branch} and id >= ${start} order by id limit ${limit})`,
  );
  // As subqueries, these are lookups by key whatever the statistics say.
  const text = `
    select (select item from ${view.table} where id = page.id) as item,
           (select state from entities where type = ${type} and id = page.id) as entity,
           translation.state as translation, translation.version
    from (select distinct id from (${branches.join(' union all ')}) as found order by id limit ${limit}) as page
    left join lateral (
      select state, version from translations
      where type = ${type} and id = page.id and locale = ${parameters.add(locale)} limit 1
    ) as translation on true
    order by page.id`;
  return { text, values: parameters.values };
}

function branchesOf(scan: WorkScan, parameters: Parameters): string[] {
  const { view, isStandIn, state, field, q, sourceViews } = scan;
  const index = view.definition.fields.findIndex(({ name }) => name === field);
  if (field !== undefined && index < 0) throw new NotBuiltYet();
  const inState = (wanted: WorkState): string => (index < 0 ? hasWork(wanted) : fieldHasWork(index, wanted));
  const hasSource = index < 0 ? 'true' : `split_part(work, ',', ${index + 1}) <> ''`;
  const states = isStandIn ? [hasSource] : [...new Set(state ?? WORK_STATES)].map(inState);
  if (!q) return states.map((condition) => `${view.table} where ${condition}`);

  const searched = [...new Set([view, ...sourceViews])].map((other) => {
    const matches = ['true', ...searchConditions(other, q, parameters)].join(' and ');
    const found = other === view ? matches : `id in (select id from ${other.table} where ${matches})`;
    return `${view.table} where (${states.join(' or ')}) and ${found}`;
  });
  return searchesDrafts(scan) && !isStandIn ? [...searched, `${view.table} where ${inState('draft')}`] : searched;
}

import type { EntityItem, PhrasebookClient } from '#client';
import { type BatchResult, mapValues, Problem, toFieldValue, type ViewItem } from '#contracts';
import type { CatalogueEntry } from '#exchange';
import { inBatches } from '../transfer/batches.js';
import { ifNotFound, type LoadPlan } from './plan-load.js';

const PATCHES_AT_ONCE = 8;

/**
 * Writes rows so that nothing is lost for which they have no value. A batch replaces whole entities, so it takes the
 * rows for which that is the same, and the others are patched one by one. The results are in the order of the rows.
 */
export async function mergeEntities(
  client: PhrasebookClient,
  { type, existing, sourceLocale }: LoadPlan,
  entries: CatalogueEntry[],
): Promise<BatchResult[]> {
  const ids = entries.map(({ id }) => id);
  // A view that is behind does no harm: the batch is refused for its old version, and the row is patched.
  const shown =
    existing && (await client.lookupView(type, ids, { locale: sourceLocale }, { token: null }).catch(ifNotFound));
  const stored = new Map(shown?.items.map((item) => [item.id, item]));
  const inputOf = ({ fields, attributes }: CatalogueEntry): Omit<EntityItem, 'id'> => ({
    sourceLocale,
    fields: mapValues(fields, toFieldValue),
    attributes,
  });

  const whole = entries.filter((entry) => covers(entry, stored.get(entry.id)));
  const items = whole.map((entry) => ({
    id: entry.id,
    expectedVersion: stored.get(entry.id)?.version ?? 0,
    ...inputOf(entry),
  }));
  const answers = await inBatches(items, (batch) => client.putEntities(type, batch));
  const results = new Map(whole.map(({ id }, index) => [id, answers[index]!]));

  const patch = async (entry: CatalogueEntry): Promise<BatchResult> => {
    const { id } = entry;
    try {
      const before = results.get(id)?.error?.currentVersion ?? stored.get(id)?.version;
      const { version, warnings } = await client.patchEntity(type, id, inputOf(entry), { version: 'any' });
      return { id, status: 200, changed: version !== before, warnings };
    } catch (error) {
      if (!(error instanceof Problem) || ![404, 413, 422].includes(error.status)) throw error;
      return { id, status: error.status, error: error.toJSON() };
    }
  };
  const rest = entries
    .filter(({ id }) => !results.has(id) || results.get(id)?.error?.code === 'version_conflict')
    .values();
  const patchRest = async (): Promise<void> => {
    for (const entry of rest) results.set(entry.id, await patch(entry));
  };
  await Promise.all(Array.from({ length: PATCHES_AT_ONCE }, patchRest));
  return ids.map((id) => results.get(id)!);
}

function covers({ fields, attributes }: CatalogueEntry, stored: ViewItem | undefined): boolean {
  const lacks = (row: object, values: object = {}): boolean =>
    Object.entries(values).some(([name, value]) => value !== null && !Object.hasOwn(row, name));
  return !lacks(fields, stored?.fields) && !lacks(attributes, stored?.attributes);
}

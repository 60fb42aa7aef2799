import { LIMITS } from '#contracts/limits';
import { Problem } from '#contracts/problem';
import type { BatchAnswer, EntityItem } from '../api-types.js';
import { chunks } from '../chunks.js';
import type { PhrasebookClient } from '../client.js';
import { toError } from '../errors.js';
import type { CallOptions } from '../options.js';
import type { Binding } from './binding.js';
import type { Entry } from './outbox.js';

export interface Delivery {
  binding: Binding;
  entries: Entry[];
  /** The entries' rows as they are now, by id. */
  rows: Map<string, EntityItem>;
  sourceLocale: string;
}

const DELETES_AT_ONCE = 8;

/**
 * Sends a batch of the outbox, and returns the entries that Phrasebook refused. It throws if the batch has to be sent
 * again, which is harmless. Deletes go first, so that a key that is used again starts without translations.
 */
export async function deliver(
  client: PhrasebookClient,
  { binding, entries, rows, sourceLocale }: Delivery,
  options: CallOptions,
): Promise<Map<Entry, Problem>> {
  const { type } = binding;
  const idOf = ({ key }: Entry): string => binding.idOf(key);
  const refused = new Map<Entry, Problem>();

  const deletes = new Map(entries.filter(({ action }) => action === 'delete').map((entry) => [idOf(entry), entry]));
  for (const some of chunks([...deletes], DELETES_AT_ONCE)) {
    const sent = some.map(async ([id, entry]) => {
      const problem = await client
        .deleteEntity(type, id, { ...options, version: 'any', force: true })
        .then(() => undefined, refusal);
      if (problem && problem.code !== 'entity_not_found') refused.set(entry, problem);
    });
    await Promise.all(sent);
  }

  const sources = [...rows.values()].map((row) => ({ ...row, sourceLocale, expectedVersion: 'any' as const }));
  for (const [{ id }, problem] of await sendAll(sources, (items) => client.putEntities(type, items, options))) {
    for (const entry of entries) if (entry.action === 'write' && idOf(entry) === id) refused.set(entry, problem);
  }

  const translations = new Map(
    entries.flatMap((entry) => {
      const id = idOf(entry);
      const isOfDeletedRow = !rows.has(id) || BigInt(entry.id) < BigInt(deletes.get(id)?.id ?? 0);
      if (entry.action !== 'translate' || isOfDeletedRow) return [];
      return [[{ id, locale: entry.locale, fields: entry.fields, expectedVersion: 'any' as const }, entry] as const];
    }),
  );
  const problems = await sendAll([...translations.keys()], (items) => client.patchTranslations(type, items, options));
  for (const [item, problem] of problems) refused.set(translations.get(item)!, problem);
  return refused;
}

/** Sends items in order, in as many requests as their size needs, and returns those that were refused. */
async function sendAll<Item>(
  items: Item[],
  send: (items: Item[]) => Promise<BatchAnswer>,
): Promise<Map<Item, Problem>> {
  if (items.length === 0) return new Map();
  const fits = items.length === 1 || Buffer.byteLength(JSON.stringify({ items })) <= LIMITS.bodyBytes;
  const answer = fits ? await send(items).catch(refusal) : undefined;
  if (answer && !(answer instanceof Problem)) {
    return new Map(
      answer.results.flatMap(({ error }, place) => (error ? [[items[place]!, refusal(toError(error))]] : [])),
    );
  }
  if (answer && items.length === 1) return new Map([[items[0]!, answer]]);
  // Too large for Phrasebook, or for a proxy with a lower limit.
  const [first = [], second = []] = chunks(items, Math.ceil(items.length / 2));
  return new Map([...(await sendAll(first, send)), ...(await sendAll(second, send))]);
}

/** Returns a problem that lies in what was sent, and throws one that would meet any entry, such as a wrong key. */
function refusal(error: unknown): Problem {
  if (!(error instanceof Problem)) throw error;
  if ([409, 413, 422].includes(error.status) || ['entity_not_found', 'review_required'].includes(error.code))
    return error;
  throw error;
}

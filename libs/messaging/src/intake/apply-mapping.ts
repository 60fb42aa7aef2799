import { invalid, mapValues, Problem } from '#contracts';
import { convert } from './convert.js';
import type { Opened } from './envelope.js';
import { isObject, valueAt } from './json.js';
import type { Condition, Mapping, Origin, Path } from './mapping-file.js';

/** What Debezium sends for a large PostgreSQL value that an update did not touch. */
const UNCHANGED = '__debezium_unavailable_value';

export interface Mapped {
  /** In the shape of the service's own intake topic, and not yet validated. */
  content: object;
  endsRevisions: boolean;
}

/** Turns another service's message into one of ours, or into nothing if the mapping is not about it. */
export function applyMapping(mapping: Mapping, opened: Opened, readKey: () => unknown): Mapped | undefined {
  const change = changeIn(mapping, opened, readKey);
  if (!change) return undefined;
  const roots = { $headers: opened.headers, $event: opened.event, $envelope: opened.data?.exact };
  const at = (path: Path): unknown =>
    path[0] === '$key' ? valueAt(readKey(), path.slice(1)) : valueAt(isInRow(path) ? change.row : roots, path);
  const holds = (condition: Condition | undefined): boolean | undefined =>
    condition?.every(({ path, values }) => values.some((value) => String(value) === scalarText(at(path))));
  if (holds(mapping.when) === false || holds(mapping.unless)) return undefined;

  const read = (origin: Origin): unknown => {
    if ('value' in origin) return origin.value;
    const value = at(origin.path);
    if (!origin.as || value === undefined || value === null || value === UNCHANGED) return value;
    return convert(value, origin.as) ?? refuse(origin.path, `cannot be read as ${origin.as}`);
  };
  const address = { id: read(mapping.id), ...('locale' in mapping && { locale: read(mapping.locale) }) };
  const isTombstone = !opened.data;
  if (isTombstone && mapping.format === 'json' && !isObject(change.row)) address.id ??= change.row;

  for (const [name, value] of Object.entries(address)) {
    if (value !== undefined && value !== null) continue;
    // Debezium's tombstone follows a delete event, which has said more.
    if (isTombstone && mapping.format === 'debezium') return undefined;
    const hint = change.deleted && !isTombstone ? ' For its deletes, the table needs REPLICA IDENTITY FULL.' : '';
    throw new Problem(
      'invalid',
      `The message has no ${name} where the mapping of ${mapping.type} looks for it.${hint}`,
    );
  }

  // A deleted row still has its last revision, which would not be above itself; a row that takes its id starts anew.
  const hasNoRevision = change.deleted && mapping.revision !== undefined && isInRow(mapping.revision);
  const head = {
    type: mapping.type,
    ...address,
    id: Number.isInteger(address.id) ? String(address.id) : address.id,
    revision: mapping.revision && !hasNoRevision ? at(mapping.revision) : undefined,
  };
  if (change.deleted || holds(mapping.deleted)) {
    return { content: { ...head, deleted: true }, endsRevisions: hasNoRevision && mapping.format === 'debezium' };
  }
  return { content: { ...head, ...bodyOf(mapping, read) }, endsRevisions: false };
}

/** The record that paths start from. A tombstone has only its key. */
function changeIn(
  { format }: Mapping,
  { data, event }: Opened,
  readKey: () => unknown,
): { row: unknown; deleted: boolean } | undefined {
  if (!data) return { row: readKey(), deleted: true };
  if (!isObject(data.exact)) throw new Problem('invalid', 'The value is not a JSON object.');
  if (format === 'json') return { row: data.exact, deleted: false };

  const { op = event['iodebeziumop'], before, after } = data.exact;
  if (op === 'c' || op === 'u' || op === 'r') return { row: after, deleted: false };
  if (op === 'd') return { row: before ?? readKey(), deleted: true };
  if (op === 't') throw new Problem('invalid', 'The table was truncated. Intake deletes entities only one by one.');
  // A logical decoding message, which is about no row.
  if (op === 'm') return undefined;
  throw new Problem('invalid', 'The value is not a Debezium change event: it has no known "op".');
}

function bodyOf(mapping: Mapping, read: (origin: Origin) => unknown): object {
  const fields = mapValues(mapping.fields, read);
  const attributes = 'attributes' in mapping ? mapValues(mapping.attributes, read) : {};
  const all = [...Object.values(fields), ...Object.values(attributes)];
  if (all.length > 0 && all.every((value) => value === undefined)) {
    throw new Problem('invalid', `The message has none of the values that the mapping of ${mapping.type} names.`);
  }
  if (!('attributes' in mapping)) return { fields: given(fields) };
  const sourceLocale = (mapping.sourceLocale && read(mapping.sourceLocale)) ?? undefined;
  return { sourceLocale, fields: given(fields), attributes: given(attributes) };
}

function given(values: Record<string, unknown>): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined && value !== UNCHANGED));
}

function isInRow([root]: Path): boolean {
  return !root?.startsWith('$');
}

/** What is missing counts as `null`. */
function scalarText(value: unknown = null): string | undefined {
  return typeof value === 'object' && value !== null ? undefined : String(value);
}

function refuse(path: Path, message: string): never {
  throw invalid([{ path: path.join('.'), message }]);
}

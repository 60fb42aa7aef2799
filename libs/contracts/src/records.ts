/** Looks up a name that a user chose. `record[name]` would find `constructor` in every record. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, name) ? record[name] : undefined;
}

export function mapValues<T, U>(
  record: Readonly<Record<string, T>>,
  map: (value: T, name: string) => U,
): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

/** Changes to a record: a value sets a name, and `null` removes it. */
export type Patch<T> = Record<string, T | null>;

export function applyPatch<T>(record: Readonly<Record<string, T>>, patch: Patch<T>): Record<string, T> {
  const patched = { ...record };
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) delete patched[name];
    else patched[name] = value;
  }
  return patched;
}

/** The smallest patch that turns `before` into `after`. Values are compared as JSON. */
export function diffRecords<T>(before: Readonly<Record<string, T>>, after: Readonly<Record<string, T>>): Patch<T> {
  const patch: Patch<T> = {};
  for (const name of Object.keys(before)) if (!Object.hasOwn(after, name)) patch[name] = null;
  for (const [name, value] of Object.entries(after)) {
    const old = own(before, name);
    const isSame = old === value || (typeof old === 'object' && JSON.stringify(old) === JSON.stringify(value));
    if (!isSame) patch[name] = value;
  }
  return patch;
}

export function isEmpty(record: object): boolean {
  return Object.keys(record).length === 0;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

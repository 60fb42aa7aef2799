import type { AttributeValue, ShownText, ViewItem } from '#contracts';
import type { ItemJson } from '../views/view.repository.js';

/** A google.protobuf.Value. */
type Value = { stringValue: string } | { numberValue: number } | { boolValue: boolean };

/** A phrasebook.v1.Item. Its maps cannot hold null. */
export interface Item {
  id: string;
  version: number;
  attributes: Record<string, Value>;
  fields: Record<string, ShownText>;
  expanded?: Record<string, Item> | undefined;
}

export function presentItem(json: ItemJson): Item {
  return toItem(JSON.parse(json) as ViewItem);
}

function toItem({ id, version, attributes, fields, expanded }: ViewItem): Item {
  return {
    id,
    version,
    attributes: toMap(attributes, toValue),
    fields: toMap(fields, (text) => text),
    expanded: expanded && toMap(expanded, toItem),
  };
}

function toValue(value: AttributeValue): Value {
  if (typeof value === 'string') return { stringValue: value };
  return typeof value === 'number' ? { numberValue: value } : { boolValue: value };
}

function toMap<T, U>(record: Record<string, T | null>, convert: (value: T) => U): Record<string, U> {
  const map: Record<string, U> = {};
  for (const name in record) {
    const value = record[name] as T | null;
    if (value !== null) map[name] = convert(value);
  }
  return map;
}

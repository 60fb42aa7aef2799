// Items are nearly all of an answer, and going through protobufjs's objects cost more than reading them. So they are
// encoded here, with the field numbers of lookup.proto. A test holds the two together.
import type { AttributeValue, ShownText, ViewItem } from '#contracts';
import type { Encoded } from '#platform';
import type { ItemJson } from '../views/view.repository.js';
import { Wire } from './wire.js';

const RESPONSE = { items: 2 };
const ITEM = { id: 1, version: 2, attributes: 3, fields: 4, expanded: 5 };
const SHOWN_TEXT = { value: 1, locale: 2, stale: 3 };
const VALUE = { number: 2, string: 3, bool: 4 };
const MAP_ENTRY = { key: 1, value: 2 };

/** A whole Item. */
export function encodeItem(json: ItemJson): Encoded {
  const wire = new Wire(json.length);
  writeItem(wire, JSON.parse(json) as ViewItem);
  return { encoded: wire.finish() };
}

/** A BatchGetResponse or a ListResponse. */
export function withEncodedItems({ items, ...rest }: { items: ItemJson[] }): Encoded {
  const wire = new Wire(items.reduce((length, json) => length + json.length, 0));
  for (const json of items) {
    const start = wire.open(RESPONSE.items);
    writeItem(wire, JSON.parse(json) as ViewItem);
    wire.close(start);
  }
  return { ...rest, encoded: wire.finish() };
}

function writeItem(wire: Wire, { id, version, attributes, fields, expanded }: ViewItem): void {
  wire.string(ITEM.id, id);
  wire.uint32(ITEM.version, version);
  writeMap(wire, ITEM.attributes, attributes, writeValue);
  writeMap(wire, ITEM.fields, fields, writeText);
  if (expanded) writeMap(wire, ITEM.expanded, expanded, writeItem);
}

function writeText(wire: Wire, { value, locale, stale }: ShownText): void {
  wire.string(SHOWN_TEXT.value, value);
  wire.string(SHOWN_TEXT.locale, locale);
  if (stale) wire.uint32(SHOWN_TEXT.stale, 1);
}

function writeValue(wire: Wire, value: AttributeValue): void {
  if (typeof value === 'string') wire.string(VALUE.string, value);
  else if (typeof value === 'number') wire.double(VALUE.number, value);
  else wire.uint32(VALUE.bool, Number(value));
}

/** A map cannot hold `null`, so that is left out. */
function writeMap<T>(
  wire: Wire,
  field: number,
  record: Record<string, T | null>,
  write: (wire: Wire, value: T) => void,
): void {
  for (const name in record) {
    const value = record[name] as T | null;
    if (value === null) continue;
    const entry = wire.open(field);
    wire.string(MAP_ENTRY.key, name);
    const message = wire.open(MAP_ENTRY.value);
    write(wire, value);
    wire.close(message);
    wire.close(entry);
  }
}

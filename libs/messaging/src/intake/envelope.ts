import { createHash } from 'node:crypto';
import { Problem } from '#contracts';
import type { Message } from '../kafka/message.js';
import { isObject, type Json, readJson, readText, valueAt } from './json.js';

/** A message with its wrappings taken off. */
export interface Opened {
  /** `undefined` for a tombstone. */
  data: Json | undefined;
  /** The attributes of a CloudEvent, in either mode. Empty for plain JSON. */
  event: Record<string, unknown>;
  headers: Record<string, string>;
}

const BINARY_PREFIX = 'ce_';

export function open({ value, headers: raw }: Message): Opened {
  const texts = Object.entries(raw).map(([name, values]) => [name, [values].flat().at(-1)?.toString() ?? ''] as const);
  const headers = Object.fromEntries(texts);
  const json = value === null ? undefined : readJson(readText(value, 'value'), 'value');

  if (!(`${BINARY_PREFIX}specversion` in headers) && isObject(json?.exact) && 'specversion' in json.exact) {
    return { data: withoutSchema(dataOf(json)), event: json.exact, headers };
  }
  const attributes = texts.filter(([name]) => name.startsWith(BINARY_PREFIX));
  const event = Object.fromEntries(attributes.map(([name, text]) => [name.slice(BINARY_PREFIX.length), text]));
  return { data: json && withoutSchema(json), event, headers };
}

/** A key that is a JSON object or string, as Kafka Connect writes them, or else its text. */
export function openKey({ key }: Message): unknown {
  if (key === null) return undefined;
  const text = readText(key, 'key');
  if (!/^["{]/.test(text)) return text;
  try {
    return withoutSchema(readJson(text, 'key')).exact;
  } catch {
    return text;
  }
}

/** The same for a CloudEvent that is sent twice. It covers the content, so a sender that reuses ids loses nothing. */
export function eventDigest({ topic, key, value }: Message, { event: { source, id } }: Opened): string | undefined {
  if (typeof id !== 'string') return undefined;
  const name = JSON.stringify([topic, source, id, key?.toString('base64')]);
  return createHash('sha256')
    .update(name)
    .update(value ?? '')
    .digest('hex');
}

function dataOf(event: Json): Json {
  const encoded = valueAt(event.value, ['data_base64']);
  if (typeof encoded === 'string') return readJson(readText(Buffer.from(encoded, 'base64'), 'data'), 'data');
  const data = within(event, 'data');
  if (typeof data.value === 'string') return readJson(data.value, 'data');
  if (data.value === undefined) throw new Problem('unreadable', 'The CloudEvent has no data.');
  return data;
}

/** Kafka Connect's JSON converter wraps everything as `{"schema", "payload"}`, unless it is told not to. */
function withoutSchema(json: Json): Json {
  const isWrapped = isObject(json.value) && Object.keys(json.value).sort().join() === 'payload,schema';
  return isWrapped ? within(json, 'payload') : json;
}

function within({ value, exact }: Json, name: string): Json {
  return { value: valueAt(value, [name]), exact: valueAt(exact, [name]) };
}

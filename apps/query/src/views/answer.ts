import { hash } from 'node:crypto';
import type { Reply } from '#platform';
import type { ItemJson } from './view.repository.js';

/** An HTTP answer from a view, ready to send. */
export interface Answer {
  locale: string;
  body: Buffer;
  etag: string;
}

const VARY = 'Accept-Language, Consistency-Token';
const MAX_BYTES_PER_UNIT = 3;
const scratch = Buffer.allocUnsafeSlow(512 * 1024);

export function itemAnswer({ locale, item }: { locale: string; item: ItemJson }): Answer {
  const body = toBytes(item);
  return { locale, body, etag: `"${hash('sha1', body, 'base64url')}"` };
}

export function listAnswer({ locale, items, ...rest }: { locale: string; items: ItemJson[] }): Answer {
  return itemAnswer({
    locale,
    item: `{"locale":"${locale}","items":[${items.join()}],${JSON.stringify(rest).slice(1)}`,
  });
}

/** Buffer.from would go through the text twice, the first time only to measure it. */
function toBytes(text: string): Buffer {
  if (text.length * MAX_BYTES_PER_UNIT > scratch.length) return Buffer.from(text);
  return Buffer.from(scratch.subarray(0, scratch.write(text)));
}

export function sendAnswer(reply: Reply, { locale, body, etag }: Answer): void {
  const { method, headers } = reply.request;
  const vary = reply.getHeader('vary');
  void reply.headers({
    'content-language': locale,
    vary: vary ? `${String(vary)}, ${VARY}` : VARY,
    etag,
    'cache-control': 'no-cache',
  });
  if (method !== 'POST' && headers['if-none-match']?.includes(etag)) void reply.code(304).send();
  else void reply.type('application/json; charset=utf-8').send(body);
}

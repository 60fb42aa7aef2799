// kafkajs, with its gaps filled. Imported on demand, so that a process without Kafka does not pay for loading it.
import { createRequire } from 'node:module';
import type Kafkajs from 'kafkajs';
import { DECOMPRESSORS } from './codecs.js';

// package.json pins the version whose internals this file reaches into.
const require = createRequire(import.meta.url);

interface Encoder {
  buf: Buffer;
  offset: number;
}

// Every record, header and partition of a request gets a zeroed buffer of its own, which is a tenth of the cost of a
// load. Slices of Node's pool will do, since an encoder shows only what it has written. This must precede the rest.
const ENCODER = require.resolve('kafkajs/src/protocol/encoder');
class PooledEncoder extends (require(ENCODER) as new (size: number) => Encoder) {
  constructor() {
    super(1);
  }

  ensureAvailable(length: number): void {
    if (this.offset + length <= this.buf.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.offset + length, 2 * this.offset) + 64);
    this.buf.copy(larger, 0, 0, this.offset);
    this.buf = larger;
  }
}
const encoderModule = require.cache[ENCODER];
if (encoderModule) encoderModule.exports = PooledEncoder;

const kafkajs = require('kafkajs') as typeof Kafkajs;

for (const [name, decompress] of Object.entries(DECOMPRESSORS)) {
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes[name as keyof typeof DECOMPRESSORS]] = () => ({ decompress });
}

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests(this: RequestQueue): void;
}

// With nothing pending, each connection re-arms a timer of negative length for ever, about 800 times a second.
const queue = (require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue }).prototype;
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};

export default kafkajs;

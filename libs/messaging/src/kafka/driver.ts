// kafkajs, with its gaps filled. Imported on demand, so that a process without Kafka does not pay for loading it.
import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';
import { DECOMPRESSORS } from './codecs.js';

for (const [name, decompress] of Object.entries(DECOMPRESSORS)) {
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes[name as keyof typeof DECOMPRESSORS]] = () => ({ decompress });
}

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests(this: RequestQueue): void;
}

// With nothing pending, each connection re-arms a timer of negative length for ever, about 800 times a second.
// package.json pins the version whose internals this reaches into.
const queue = (createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as { prototype: RequestQueue })
  .prototype;
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};

export default kafkajs;

import { type Readable, Transform } from 'node:stream';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LIMITS, Problem } from '#contracts';
import { Metrics } from '../operations/index.js';
import { SETTINGS, type Settings } from '../settings/index.js';
import { JSON_TYPE } from './body.js';

/** Bodies up to this size have some room of their own, so that large batches cannot shut out single writes. */
const SMALL_BYTES = 64 * 1024;
const ROOM_FOR_SMALL = 8 * 1024 * 1024;

/** Bounds the bytes of JSON bodies in hand. Each takes several times its size once it is parsed. */
@Injectable()
export class BodyBudget {
  private readonly limit: number;
  private held = 0;

  constructor(@Inject(SETTINGS) { maxBodyMemory }: Settings, metrics: Metrics) {
    this.limit = maxBodyMemory * 1024 * 1024;
    metrics.gauge('http_body_bytes', 'Bytes of JSON bodies in hand.', [], () => this.held);
  }

  /** Holds room for a body until its request is answered, or throws `overloaded`. Returns the stream to read. */
  admit(reply: FastifyReply, body: Readable): Readable {
    const { 'content-length': length, 'content-type': type, 'transfer-encoding': chunked } = reply.request.headers;
    // Uploads are streamed, and a body over the limit is about to get a 413.
    if (!type || !(length ?? chunked) || !JSON_TYPE.test(type) || Number(length) > LIMITS.bodyBytes) return body;
    if (reply.request.raw.socket.destroyed) throw new Problem('unreadable', 'The connection was closed.');

    let mine = 0;
    const take = (bytes: number): Problem | undefined => {
      if (this.held + bytes > this.limit + (mine + bytes <= SMALL_BYTES ? ROOM_FOR_SMALL : 0)) {
        const detail = 'Too many large requests are in hand. This one was not carried out.';
        return new Problem('overloaded', detail, { retryAfter: 1 });
      }
      mine += bytes;
      this.held += bytes;
      return undefined;
    };
    const { socket } = reply.request.raw;
    const release = (): void => {
      socket.off('close', release);
      this.held -= mine;
      mine = 0;
    };
    reply.raw.once('close', release);
    // An answer that is queued behind another does not close when its connection is lost.
    if (!reply.raw.socket) socket.once('close', release);

    if (!chunked) {
      const refusal = take(Number(length));
      if (refusal) throw refusal;
      return body;
    }
    const metered = new Transform({ transform: (chunk: Buffer, _, next) => next(take(chunk.length), chunk) });
    // The parser stops listening once it has refused a body.
    metered.on('error', () => body.resume());
    return body.on('error', (error) => metered.destroy(error)).pipe(metered);
  }
}

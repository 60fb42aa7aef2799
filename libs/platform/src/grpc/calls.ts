import { EventEmitter, once } from 'node:events';
import { Metadata, type sendUnaryData, type ServerUnaryCall, type ServerWritableStream, status } from '@grpc/grpc-js';
import { Problem } from '#contracts';
import type { Gate } from './gate.js';
import type { Rpc, RpcCall } from './rpcs.js';

export type Handler = (request: unknown, call: RpcCall) => unknown;
export type Unary = ServerUnaryCall<unknown, unknown>;
export type Stream = ServerWritableStream<unknown, unknown>;

/** How long a stream may outlive its credential. */
const RECHECK_MS = 1000;

/** Runs handlers behind the gate, and knows which calls are in hand. */
export class Calls {
  private readonly streams = new Set<AbortController>();
  private readonly events = new EventEmitter();
  private answering = 0;
  private stopping = false;

  constructor(private readonly gate: Gate) {}

  async answer(rpc: Rpc, handler: Handler, call: Unary, respond: sendUnaryData<unknown>): Promise<void> {
    const ending = new AbortController();
    const abort = (): void => ending.abort();
    let code = status.OK;
    this.answering++;
    call.on('cancelled', abort);
    try {
      respond(null, await handler(call.request, await this.admit(rpc, call, ending.signal)));
    } catch (error) {
      const refusal = error === ending.signal.reason ? { code: status.CANCELLED } : this.gate.refuse(rpc, error);
      code = refusal.code;
      respond(refusal);
    }
    // The event also follows every answer, and aborting is not free.
    call.off('cancelled', abort);
    this.gate.count(rpc, code);
    if (--this.answering === 0) this.events.emit('idle');
  }

  async stream(rpc: Rpc, handler: Handler, call: Stream): Promise<void> {
    const ending = new AbortController();
    const { signal } = ending;
    const recheck = setInterval(() => {
      this.gate.recheck(rpc, headerOf(call, 'authorization')).catch((refusal: unknown) => ending.abort(refusal));
    }, RECHECK_MS);
    call.on('cancelled', () => ending.abort());
    this.streams.add(ending);
    let code = status.OK;
    try {
      if (this.stopping) throw stopped();
      const messages = (await handler(call.request, await this.admit(rpc, call, signal))) as AsyncIterable<unknown>;
      for await (const message of messages) if (!call.write(message)) await once(call, 'drain', { signal });
      call.end();
    } catch (error) {
      const refusal = call.cancelled ? undefined : this.gate.refuse(rpc, signal.aborted ? signal.reason : error);
      code = refusal?.code ?? status.CANCELLED;
      if (refusal) call.emit('error', refusal);
    }
    clearInterval(recheck);
    this.streams.delete(ending);
    this.gate.count(rpc, code);
  }

  /** Ends the streams, which would never end by themselves, and resolves once the other calls are answered. */
  async drain(): Promise<void> {
    this.stopping = true;
    for (const stream of this.streams) stream.abort(stopped());
    if (this.answering > 0) await once(this.events, 'idle');
  }

  private async admit(rpc: Rpc, call: Unary | Stream, signal: AbortSignal): Promise<RpcCall> {
    return {
      caller: await this.gate.admit(rpc, headerOf(call, 'authorization')),
      signal,
      header: (name) => headerOf(call, name),
      sendHeader: (name, value) => call.sendMetadata(Metadata.fromHttp2Headers({ [name]: value })),
    };
  }
}

function headerOf({ metadata }: Unary | Stream, name: string): string | undefined {
  return metadata.get(name).join() || undefined;
}

function stopped(): Problem {
  return new Problem('unavailable', 'This server is stopping. Call again.');
}

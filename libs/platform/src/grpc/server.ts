import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type MethodDefinition,
  type sendUnaryData,
  Server,
  type ServerCredentials,
  type UntypedHandleCall,
} from '@grpc/grpc-js';
import { GrpcMethodStreamingType, type MessageHandler, ServerGrpc } from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import { LIMITS } from '#contracts';
import type { Calls, Handler, Stream, Unary } from './calls.js';
import { createReflection, loadProtos } from './protos.js';
import { pathOf, type Rpc, rpcs } from './rpcs.js';

const ALL: Rpc[] = Object.values(rpcs);

const OPTIONS = {
  'grpc.max_receive_message_length': LIMITS.bodyBytes,
  // Finds watchers that vanished, and keeps proxies from closing a quiet stream.
  'grpc.keepalive_time_ms': 30_000,
  'grpc.keepalive_timeout_ms': 20_000,
  'grpc.enable_channelz': 0,
};

/** Less than the time that the process gives itself to stop. */
const DRAIN_MS = 20_000;
/** For the last answers to leave. A stream whose caller has stopped reading is cut after this. */
const FLUSH_MS = 1000;

/** Nest's gRPC server, with every call behind the gate, streams that wait for their reader, and a known port. */
export class GrpcServer extends ServerGrpc {
  private readonly server = new Server(OPTIONS);
  // The sockets are ours, because Node leaves that of a closed session open for as long as its peer does.
  private readonly listener = createServer({ noDelay: true });
  private readonly sockets = new Set<Socket>();

  constructor(
    private readonly address: { host: string; port: number },
    private readonly credentials: ServerCredentials,
    private readonly calls: Calls,
  ) {
    super({ package: ['phrasebook', 'grpc.health.v1'], packageDefinition: loadProtos() });
  }

  get port(): number {
    return (this.listener.address() as AddressInfo).port;
  }

  /** The services that have handlers in this process. */
  get services(): string[] {
    return [...new Set(ALL.filter((rpc) => this.getHandlers().has(this.patternOf(rpc))).map(({ service }) => service))];
  }

  handle(rpc: Rpc, handler: (...args: never[]) => unknown): void {
    this.addHandler(this.patternOf(rpc), handler as MessageHandler);
  }

  override createClient(): Promise<Server> {
    createReflection(this.services).addToServer(this.server);
    return Promise.resolve(this.server);
  }

  /** Opens the port only once every service is in place. */
  override async start(started?: () => void): Promise<void> {
    await this.bindEvents();
    const injector = this.server.createConnectionInjector(this.credentials);
    this.listener.on('connection', (socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
      injector.injectConnection(socket);
    });
    await once(this.listener.listen(this.address), 'listening');
    started?.();
  }

  override createServiceMethod(
    nestHandler: Handler,
    { path, responseStream }: MethodDefinition<unknown, unknown>,
  ): UntypedHandleCall {
    const rpc = ALL.find((rpc) => pathOf(rpc) === path);
    if (!rpc) throw new Error(`${path} has a handler, but no entry in the table of RPCs.`);
    const handler: Handler = async (request, call) => {
      // Nest hands over a failure as an Observable that fails.
      const result = await nestHandler(request, call);
      return isObservable(result) ? lastValueFrom(result) : result;
    };
    return responseStream
      ? (call: Stream): void => void this.calls.stream(rpc, handler, call)
      : (call: Unary, respond: sendUnaryData<unknown>): void => void this.calls.answer(rpc, handler, call, respond);
  }

  async drain(): Promise<void> {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    this.server.tryShutdown(() => {});
    await Promise.race([this.calls.drain(), sleep(DRAIN_MS, undefined, { ref: false })]);
    await Promise.race([closed, sleep(FLUSH_MS, undefined, { ref: false })]);
    for (const socket of this.sockets) socket.destroy();
  }

  private patternOf({ service, method }: Rpc): string {
    return this.createPattern(service, method, GrpcMethodStreamingType.NO_STREAMING);
  }
}

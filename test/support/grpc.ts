import { join } from 'node:path';
import { type ChannelCredentials, Client, credentials, Metadata, status } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { protoPath as healthProto } from 'grpc-health-check';
import { ROOT } from './process.js';
import { eventually } from './wait.js';

export const protos: Record<string, any> = loadSync(
  ['phrasebook/v1/lookup.proto', 'phrasebook/internal/v1/ports.proto', healthProto],
  { includeDirs: [join(ROOT, 'libs/contracts/proto')], defaults: true, enums: String },
);

/** A method of Lookup by its name, or any entry of the table `rpcs`. */
type Method = string | { service: string; method: string };
type Headers = Record<string, string>;

/** How a call ended. */
export interface Outcome {
  /** Such as `OK` or `NOT_FOUND`. */
  status: string;
  /** Phrasebook's own code. */
  code?: string;
  problem?: any;
  headers?: object;
  body?: any;
}

/** A plain gRPC caller. It shares no code with the server or the client library. */
export class Grpc {
  private readonly client: Client;

  constructor(address: string, security: ChannelCredentials = credentials.createInsecure()) {
    this.client = new Client(address, security, {
      'grpc.max_receive_message_length': -1,
      'grpc.enable_http_proxy': 0,
      'grpc.use_local_subchannel_pool': 1,
    });
  }

  /** Never rejects. Of a stream, it gives the first message or the refusal. */
  async call(method: Method, request: object = {}, headers: Headers = {}, deadlineMs = 60_000): Promise<Outcome> {
    const call = this.open(method, request, headers, { deadline: Date.now() + deadlineMs });
    if (!definitionOf(method).responseStream) return { ...(await call.ended), body: call.messages[0] };
    const first = new Promise<Outcome>((resolve) =>
      call.stream.once('data', (body) => resolve({ status: 'OK', body })),
    );
    return Promise.race([first, call.ended]).finally(() => call.stream.cancel());
  }

  /** Opens a Watch stream, and waits for its first message. */
  async watch(request: object = {}, headers: Headers = {}) {
    const call = this.open('Watch', request, headers);
    await eventually(() => call.messages.length > 0);
    return call;
  }

  open(method: Method, request: object, headers: Headers = {}, options = {}) {
    const { path, requestSerialize, responseDeserialize } = definitionOf(method);
    const metadata = Metadata.fromHttp2Headers(headers);
    const stream = this.client.makeServerStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      request,
      metadata,
      options,
    );
    const messages: any[] = [];
    let received: object | undefined;
    stream.on('data', (message) => messages.push(message));
    stream.on('metadata', (metadata) => (received = metadata.getMap()));
    stream.on('error', () => {});
    const ended = new Promise<Outcome>((resolve) =>
      stream.on('status', ({ code, metadata }) => {
        const trailers = metadata.getMap();
        const problem = trailers['phrasebook-problem-bin'] && JSON.parse(trailers['phrasebook-problem-bin'].toString());
        const outcome = {
          status: status[code],
          code: trailers['phrasebook-code'] as string,
          problem,
          headers: received,
        };
        setImmediate(resolve, outcome);
      }),
    );
    return { stream, messages, ended };
  }

  close(): void {
    this.client.close();
  }
}

function definitionOf(method: Method) {
  return typeof method === 'string' ? protos['phrasebook.v1.Lookup'][method] : protos[method.service][method.method];
}

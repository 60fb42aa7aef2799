import { GrpcMethod } from '@nestjs/microservices';
import type { Caller, Permission } from '#contracts';

export interface Rpc {
  service: string;
  method: string;
  /** `service` is for the other write service alone, and `public` needs no credential. */
  permission: Permission | 'service' | 'public';
}

const lookup = { service: 'phrasebook.v1.Lookup', permission: 'read' } as const;
const sources = { service: 'phrasebook.internal.v1.Sources', permission: 'service' } as const;
const locales = { service: 'phrasebook.internal.v1.Locales', permission: 'service' } as const;
const health = { service: 'grpc.health.v1.Health', permission: 'public' } as const;

/** Who may call what. A handler of an RPC that is not listed here stops the start. Reflection is open, like /docs. */
export const rpcs = {
  get: { ...lookup, method: 'Get' },
  batchGet: { ...lookup, method: 'BatchGet' },
  list: { ...lookup, method: 'List' },
  watch: { ...lookup, method: 'Watch' },
  readSources: { ...sources, method: 'Read' },
  findFormer: { ...sources, method: 'FindFormer' },
  getDefaultLocale: { ...locales, method: 'GetDefault' },
  admitLocales: { ...locales, method: 'Admit' },
  checkHealth: { ...health, method: 'Check' },
  watchHealth: { ...health, method: 'Watch' },
} as const satisfies Record<string, Rpc>;

export function pathOf({ service, method }: Rpc): string {
  return `/${service}/${method}`;
}

/** A response with fields that its handler has encoded itself. They are sent after the others. */
export interface Encoded {
  encoded: Buffer;
}

/** A handler's second argument. */
export interface RpcCall {
  caller: Caller;
  /** Aborts at the deadline and when the caller goes away; for a stream, also when the server stops. */
  signal: AbortSignal;
  header(name: string): string | undefined;
  /** Sends the response metadata. */
  sendHeader(name: string, value: string): void;
}

/**
 * Makes a method the handler of an RPC. It is called only for a permitted caller. The handler of a stream returns an
 * AsyncIterable, which is read no faster than the caller reads.
 */
export function Answers({ service, method }: Rpc): MethodDecorator {
  return GrpcMethod(service, method);
}

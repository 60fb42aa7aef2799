import { ServerCredentials } from '@grpc/grpc-js';
import type { INestApplication } from '@nestjs/common';
import { throwError } from 'rxjs';
import { Authenticator, RateLimiter, readTls } from '../access/index.js';
import { SetupError } from '../errors.js';
import { Health, LOGGER, Metrics, Overload } from '../operations/index.js';
import type { Settings } from '../settings/index.js';
import { Calls } from './calls.js';
import { Gate } from './gate.js';
import { serveHealth } from './health.js';
import { GrpcServer } from './server.js';

export interface GrpcListener {
  address: string;
  /** Stops taking calls, and resolves once those in hand are answered. */
  drain(): Promise<void>;
}

/** Serves the RPCs that the application's controllers answer. If there are none, it opens no port. */
export async function listenGrpc(app: INestApplication, settings: Settings): Promise<GrpcListener | undefined> {
  const { host, grpcPort: port } = settings;
  const gate = new Gate(
    app.get(Authenticator),
    app.get(RateLimiter),
    app.get(Overload),
    app.get(Metrics),
    app.get(LOGGER),
  );
  const server = new GrpcServer({ host, port }, credentialsOf(settings), new Calls(gate));

  const microservice = app.connectMicroservice({ strategy: server }, { deferInitialization: true });
  // Nest's own filter would replace every error with "Internal server error" before the gate saw it.
  await microservice.useGlobalFilters({ catch: (error: unknown) => throwError(() => error) }).init();
  if (server.services.length === 0) return undefined;

  serveHealth(server, app.get(Health));
  await microservice.listen().catch((error: Error) => {
    throw new SetupError(`Cannot serve gRPC on ${host}, port ${port} (--grpc-port): ${error.message}`);
  });
  return { address: `${host.includes(':') ? `[${host}]` : host}:${server.port}`, drain: () => server.drain() };
}

function credentialsOf(settings: Settings): ServerCredentials {
  const identity = readTls(settings)?.identity;
  return identity
    ? ServerCredentials.createSsl(null, [{ cert_chain: identity.cert, private_key: identity.key }])
    : ServerCredentials.createInsecure();
}

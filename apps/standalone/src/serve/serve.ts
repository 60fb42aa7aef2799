import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { type App, Authenticator, createLogger, type Logger, readTls, type Settings, SetupError } from '#platform';
import { startEmbedded } from '../embedded/embedded-postgres.js';
import { usesEmbedded } from '../storage/storage.js';
import { checkPort } from './check-port.js';
import { createApp, type ServiceName } from './services.js';

/** Less than the 30 s that Kubernetes and most supervisors allow by default. */
const STOP_TIMEOUT_MS = 25_000;

/** Runs one service, or all four, until a signal asks it to stop. */
export async function serve(service: ServiceName | undefined, settings: Settings): Promise<void> {
  // On a large machine V8 lets garbage grow to four times the live heap, and batches make a lot of garbage.
  setFlagsFromString('--heap-growing-percent=70');
  // V8 takes the rows of concurrent queries to be long-lived, and from then on makes them in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (service) checkAlone(service, settings);
  readTls(settings);
  await checkPort(settings.host, settings.port, '--port');
  if (service !== 'projector') await checkPort(settings.host, settings.grpcPort, '--grpc-port');

  const log = createLogger(service ?? 'standalone', settings.logLevel);
  process.on('uncaughtException', (err) => crash(log, err));
  const embedded =
    !service && usesEmbedded(settings) ? await startEmbedded(settings.dataDir, { create: true }) : undefined;
  let app: App | undefined;
  try {
    app = await createApp(service, { ...settings, databaseUrl: embedded?.url ?? settings.databaseUrl }, log);
    const { open, ready } = app.nest.get(Authenticator);
    if (!open && ready) checkServiceKey(service, settings);
    const hasDemo = settings.demo && (await (await import('../demo/load-demo.js')).loadDemo(app, log));
    const stopRequested = nextSignal();
    const addresses = await app.listen();
    if (service) log.info({ ...addresses, accessControl: !open }, 'Ready');
    else console.log(banner(addresses, embedded && resolve(settings.dataDir), { hasDemo, open }));
    await Promise.race([stopRequested, ...(embedded ? [embedded.failure] : [])]);
  } finally {
    setTimeout(
      () => {
        log.error('Stopping took too long. Everything that was acknowledged is stored.');
        process.exit(1);
      },
      STOP_TIMEOUT_MS + settings.drainDelay * 1000,
    ).unref();
    // What a failed start had opened would complain of losing the database, and bury the one line that matters.
    if (!app) log.level = 'silent';
    await app?.close();
    await embedded?.stop();
  }
}

function checkAlone(service: ServiceName, settings: Settings): void {
  if (settings.demo)
    throw new SetupError('--demo needs all four services in one process. Leave out the name of the service.');
  if (service !== 'query' && !settings.kafkaBrokers?.length) {
    throw new SetupError(
      `On its own, the ${service} service needs Kafka. Give --kafka-brokers, or set PHRASEBOOK_KAFKA_BROKERS.`,
    );
  }
}

function checkServiceKey(service: ServiceName | undefined, { serviceKey }: Settings): void {
  if (serviceKey || (service !== 'entities' && service !== 'translations')) return;
  throw new SetupError(
    'With access control, entities and translations need the same PHRASEBOOK_SERVICE_KEY to call each other. ' +
      'Make one with `openssl rand -hex 32`.',
  );
}

/** Node would print every property of the error, and those of a database error hold content. */
function crash(log: Logger, err: Error): never {
  log.fatal({ err }, 'Crashed. Everything that was acknowledged is stored.');
  process.exit(1);
}

/** The handlers stay, because under `npm start` one Ctrl-C arrives twice: from the terminal, and from npm. */
function nextSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}

function banner(
  { url, grpcAddress }: Awaited<ReturnType<App['listen']>>,
  dataDir: string | undefined,
  { hasDemo, open }: { hasDemo: boolean; open: boolean },
): string {
  const curl = open ? 'curl' : 'curl -H "Authorization: Bearer $PHRASEBOOK_KEY"';
  const example = hasDemo
    ? `${curl} '${url}/v1/views/country?locale=de&sort=name&limit=3'`
    : `${curl} -X PUT ${url}/v1/types/product -H 'Content-Type: application/json' -d '{"fields": {"name": {}}}'`;
  const lines = [
    `Phrasebook is ready at ${url}`,
    `  Console        ${url}/`,
    `  API reference  ${url}/docs`,
    grpcAddress && `  gRPC           ${grpcAddress}`,
    dataDir && `  Data           ${dataDir}`,
    `  Access         ${open ? 'open to this machine, until `phrasebook keys create`' : 'needs a key or a JWT'}`,
    `  Try            ${example}`,
  ];
  return lines.filter(Boolean).join('\n');
}

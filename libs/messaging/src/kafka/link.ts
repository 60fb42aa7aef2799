import { readFileSync } from 'node:fs';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import type { ISocketFactory, Kafka as Client, SASLOptions } from 'kafkajs';
import type { Log } from '../bus.js';
import type { KafkaSettings } from './settings.js';

export const REQUEST_TIMEOUT_MS = 15_000;
const CONNECT_TIMEOUT_MS = 5000;
/** Enough to ride out a change of leader. A longer outage ends the link, and its owner opens another. */
export const RETRY = { retries: 4, initialRetryTime: 50, maxRetryTime: 1000 };

export type Driver = typeof import('./driver.js').default;

/**
 * A kafkajs client that can be thrown away at any moment. After a failure kafkajs may keep stale brokers, wait for ever,
 * or carry on in the background. So nothing is repaired: the link is cut, and a new one starts from a known state.
 */
export class Link {
  readonly client: Client;
  private readonly sockets = new Set<Socket>();
  private readonly cutting = new AbortController();
  readonly signal = this.cutting.signal;

  private constructor(
    readonly driver: Driver,
    readonly settings: KafkaSettings,
    readonly log: Log,
  ) {
    const { kafkaBrokers = [], kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = settings;
    // Each link starts at another broker, so that a hung one is not always the first to be asked.
    const first = Math.floor(Math.random() * kafkaBrokers.length);
    this.client = new driver.Kafka({
      clientId: settings.kafkaTopicPrefix,
      brokers: [...kafkaBrokers.slice(first), ...kafkaBrokers.slice(0, first)],
      ssl: tlsOptions(settings) ?? false,
      ...(mechanism && { sasl: { mechanism, username, password } as SASLOptions }),
      socketFactory: this.openSocket,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      retry: RETRY,
      // It calls every retry and rebalance an error. What matters reaches the link's owner as a rejection.
      logLevel: driver.logLevel.WARN,
      logCreator:
        () =>
        ({ namespace, log: { message, error, broker } }) =>
          log.debug({ namespace, error, broker }, message),
    });
  }

  static async open(settings: KafkaSettings, log: Log): Promise<Link> {
    return new Link((await import('./driver.js')).default, settings, log);
  }

  /** Settles as the work does, unless the link is cut first. Running out of time cuts it. */
  watch<T>(work: Promise<T>, timeoutMs?: number): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const timer = timeoutMs && setTimeout(() => this.cut(new Error('Kafka did not answer in time.')), timeoutMs);
      const forget = (): void => {
        clearTimeout(timer);
        this.signal.removeEventListener('abort', onCut);
      };
      const onCut = (): void => {
        forget();
        reject(this.signal.reason);
      };
      if (this.signal.aborted) onCut();
      else this.signal.addEventListener('abort', onCut);
      work.then(resolve, reject).finally(forget);
    });
  }

  cut(reason: unknown = new Error('The connection to Kafka is closed.')): void {
    this.cutting.abort(reason);
    // With an error, because kafkajs does not notice a socket that closes without one.
    for (const socket of this.sockets) socket.destroy(new Error('cut'));
  }

  private readonly openSocket: ISocketFactory = ({ host, port, ssl, onConnect }) => {
    const socket = ssl
      ? connectTls({ host, port, ...(!isIP(host) && { servername: host }), ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    if (this.signal.aborted) socket.destroy(new Error('cut'));
    return socket.setNoDelay().setKeepAlive(true, 30_000);
  };
}

/** The files are read for each link, so renewed certificates need no restart. */
function tlsOptions({ kafkaTls, kafkaCaFile, kafkaCertFile, kafkaKeyFile }: KafkaSettings): ConnectionOptions | null {
  const [ca, cert, key] = [kafkaCaFile, kafkaCertFile, kafkaKeyFile].map((path) => path && readFileSync(path));
  return kafkaTls || ca || cert ? { ca, cert, key } : null;
}

import type { Change } from '#contracts';

/** Resolves once the batch is durable. If it rejects, the batch comes again. */
export type ChangeHandler = (changes: Change[]) => Promise<void>;

export interface Subscription {
  /** Resolves once the batch in hand is finished. */
  stop(): Promise<void>;
}

/** The part of a logger that libraries need. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', (details: object, message: string) => void>;

/**
 * Carries changes from the write services to the projector. A change may arrive more than once, but never for the
 * first time before an earlier one of its source and lane: consistency tokens rest on that.
 */
export abstract class Bus {
  /** Resolves once the changes cannot be lost. After a rejection, some of them may have been delivered. */
  abstract publish(changes: Change[]): Promise<void>;

  /** Subscribers in one group share the changes between them. It does not wait for a broker to be reachable. */
  abstract subscribe(group: string, handler: ChangeHandler): Subscription;

  abstract close(): Promise<void>;

  /** Nest calls this last, once publishers and subscribers have stopped. */
  onApplicationShutdown(): Promise<void> {
    return this.close();
  }
}

import { isDeepStrictEqual } from 'node:util';
import type { EntityManager } from 'typeorm';
import { Problem, quote } from '#contracts/problem';
import { mapValues, own } from '#contracts/records';
import type { PhrasebookClient } from '../client.js';
import { ignoring, isTransient } from '../errors.js';
import { backoff, retryOnConflict } from '../retry.js';
import type { Binding } from './binding.js';
import { deliver } from './deliver.js';
import type { Entry, Outbox } from './outbox.js';
import { readRows } from './rows.js';

export interface RelayOptions {
  client: PhrasebookClient;
  sourceLocale: string;
  pollMs: number;
  onError: (error: unknown) => void;
}

const BATCH = 500;

/** Registers the types, and empties the outbox into Phrasebook. It goes on trying for as long as it runs. */
export class Relay {
  private readonly registered = new Set<Binding>();
  private readonly stopping = new AbortController();
  /** A failed round is repeated as a whole, so its calls need no retries of their own. */
  private readonly call = { signal: this.stopping.signal, retries: 0 };
  private last: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private failures = 0;

  constructor(
    private readonly outbox: Outbox,
    private readonly bindings: Binding[],
    private readonly options: RelayOptions,
  ) {}

  /** Resolves once all that was committed before this call has been sent. Rounds run one at a time. */
  flush(): Promise<void> {
    if (this.next) return this.next;
    const round = (this.next = this.last.then(() => {
      this.next = undefined;
      return this.round();
    }));
    this.last = round
      .then(
        () => this.schedule(0),
        (error: unknown) => {
          if (!this.stopping.signal.aborted) this.options.onError(error);
          this.schedule(this.failures + 1);
        },
      )
      .catch(() => this.schedule(this.failures + 1));
    return round;
  }

  /** Starts a round without waiting for it. While rounds fail, the timer alone sets their pace. */
  wake(): void {
    if (this.failures === 0) this.flush().catch(() => {});
  }

  /** Resolves when the rounds that were started so far have ended, however they did. */
  async settled(): Promise<void> {
    if (this.failures === 0) await this.last;
  }

  /** Phrasebook does not know this type, so it may have been wiped. */
  forget(binding: Binding): void {
    this.registered.delete(binding);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.last;
    clearTimeout(this.timer);
  }

  private schedule(failures: number): void {
    this.failures = failures;
    clearTimeout(this.timer);
    if (this.stopping.signal.aborted) return;
    const delay = Math.max(this.options.pollMs, failures && backoff(failures));
    this.timer = setTimeout(() => void this.flush().catch(() => {}), delay).unref();
  }

  /** Types take turns, so that neither a backfill nor a type that is refused holds up the others. */
  private async round(): Promise<void> {
    this.stopping.signal.throwIfAborted();
    const waiting = await this.outbox.typesWaiting(this.bindings.map(({ type }) => type));
    const turns = this.bindings.filter((binding) => waiting.includes(binding.type) || !this.registered.has(binding));
    const errors: unknown[] = [];
    for (let binding; (binding = turns.shift());) {
      try {
        if (!this.registered.has(binding)) await this.register(binding);
        const taken = await this.outbox.take(binding.type, BATCH, this.send.bind(this, binding));
        if (taken === BATCH) turns.push(binding);
      } catch (error) {
        if (isTransient(error) || this.stopping.signal.aborted) throw error;
        if (error instanceof Problem && error.code === 'type_not_found') this.forget(binding);
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  /** Keeps what was set in Phrasebook and is not declared here, such as a note for translators. */
  private async register(binding: Binding): Promise<void> {
    const { client } = this.options;
    await retryOnConflict(async () => {
      const found = await client.getType(binding.type, this.call).catch(ignoring('type_not_found'));
      const { type, version, ...stored } = found ?? { type: binding.type, version: 0, fields: {}, attributes: {} };
      const declared = binding.definition;
      const fields = mapValues(declared.fields, (options, name) => ({ ...own(stored.fields, name), ...options }));
      const wanted = { ...stored, ...declared, fields };
      if (isDeepStrictEqual(JSON.parse(JSON.stringify(wanted)), JSON.parse(JSON.stringify(stored)))) return;
      // Queued first: a process that died after defining the type would not know that the rows are still to send.
      await this.outbox.addAllRows(binding);
      await client.putType(type, wanted, { ...this.call, version });
    });
    this.registered.add(binding);
  }

  private async send(binding: Binding, entries: Entry[], manager: EntityManager): Promise<Map<Entry, string>> {
    const { client, sourceLocale, onError } = this.options;
    const rows = await readRows(
      manager,
      binding,
      entries.map(({ key }) => key),
    );
    const refused = await deliver(client, { binding, entries, rows, sourceLocale }, this.call);
    for (const [{ id, key }, { code, message, extras }] of refused) {
      const what = `A change to the ${binding.type} ${quote(binding.idOf(key))}`;
      onError(new Problem(code, `${what} was refused, and stays in phrasebook_outbox as ${id}: ${message}`, extras));
    }
    return new Map([...refused].map(([entry, { code, message }]) => [entry, `${code}: ${message}`]));
  }
}

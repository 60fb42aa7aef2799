import { type HeldRow, loadHeld } from './held.js';
import type { Sql } from './sql.js';

const PAGE = 500;

/** Which dead letters. With nothing set, all of them. */
export interface DeadLetterChoice {
  topic?: string | undefined;
  code?: string | undefined;
  /** Each as `topic:partition:offset`. */
  origins?: string[] | undefined;
}

export interface DeadLetter {
  origin: string;
  failedAt: Date;
  code: string;
  reason: string;
  key: Buffer | null;
  value: Buffer | null;
}

const CHOSEN = `dead and topic = coalesce($1, topic) and code = coalesce($2, code)
  and ($3::text[] is null or concat_ws(':', topic, partition, "offset") = any($3))`;

/** The dead letters of one service that nobody has dealt with yet. */
export class DeadLetters {
  constructor(private readonly database: Sql) {}

  /** In the order of their arrival. */
  async *list(choice: DeadLetterChoice): AsyncIterable<DeadLetter> {
    for (let after = 0; ;) {
      const page = await this.database.query<{ received: number }>(
        `select received from intake_held where ${CHOSEN} and received > $4 order by received limit ${PAGE}`,
        [...valuesOf(choice), after],
      );
      const rows = await loadHeld(
        this.database,
        page.map(({ received }) => received),
      );
      if (rows.length === 0) return;
      yield* rows.map(present);
      after = rows.at(-1)!.received;
    }
  }

  /** Hands them back to the service, which takes them in their first order. `forced` lets them undo later writes. */
  replay(choice: DeadLetterChoice, forced: boolean): Promise<number> {
    const change = `update intake_held set dead = false, waits_for = '', since = now(), forced = $4 where ${CHOSEN}`;
    return this.count(change, [...valuesOf(choice), forced]);
  }

  discard(choice: DeadLetterChoice): Promise<number> {
    return this.count(`delete from intake_held where ${CHOSEN}`, valuesOf(choice));
  }

  /** Discards some that are older than `days`, and says whether there are more. */
  async expire(days: number): Promise<boolean> {
    const change = `delete from intake_held where received = any(array(
      select received from intake_held where dead and since < now() - make_interval(days => $1) limit ${PAGE}))`;
    return (await this.count(change, [days])) === PAGE;
  }

  private async count(change: string, values: unknown[]): Promise<number> {
    const [row] = await this.database.query<{ count: number }>(
      `with changed as (${change} returning 1) select count(*) from changed`,
      values,
    );
    return row!.count;
  }
}

function valuesOf({ topic, code, origins }: DeadLetterChoice): unknown[] {
  return [topic, code, origins?.length ? origins : null];
}

function present(row: HeldRow): DeadLetter {
  const { topic, partition, offset, key, value, code, reason, since } = row;
  return { origin: `${topic}:${partition}:${offset}`, failedAt: since, code, reason, key, value };
}

import { groupBy } from '#contracts';
import type { Door } from './door.js';
import { loadHeld, messageOf } from './held.js';
import type { Sql } from './sql.js';
import type { Addressed, IntakeTarget } from './target.js';

const PAGE = 500;

interface Waiting {
  received: number;
  waits_for: string;
  overdue: boolean;
}

const NEXT_PAGE = `
  select received, waits_for, waits_for <> '' and since < now() - make_interval(secs => $2) as overdue
  from intake_held where not dead and received > $1 order by received limit ${PAGE}`;

/** Goes round the waiting messages, oldest first, and gives the door those whose entity or whose time has come. */
export class WaitingRoom<Content extends Addressed> {
  private after = 0;
  private fruitlessMs = 0;
  private restUntil = 0;

  constructor(
    private readonly database: Sql,
    private readonly target: IntakeTarget<Content>,
    private readonly door: Door<Content>,
    private readonly waitSeconds: number,
  ) {}

  /** Looks at one page, and says whether there is another. */
  async step(): Promise<boolean> {
    const started = performance.now();
    if (started < this.restUntil) return false;
    const page = await this.database.prepared<Waiting>(NEXT_PAGE, [this.after, this.waitSeconds]);
    const arrived = await this.arrived(page);
    const due = page.filter(({ waits_for, overdue }) => overdue || waits_for === '' || arrived.has(waits_for));

    const rows =
      due.length > 0
        ? await loadHeld(
            this.database,
            due.map(({ received }) => received),
          )
        : [];
    const overdue = new Set(
      due.filter(({ waits_for, overdue }) => overdue && !arrived.has(waits_for)).map(({ received }) => received),
    );
    await this.door.retry(
      rows.map((row) => {
        const { received, forced } = row;
        return { message: messageOf(row), received, held: { forced, overdue: overdue.has(received) } };
      }),
    );
    if (rows.length === 0) this.fruitlessMs += performance.now() - started;

    const last = rows.length < due.length ? rows.at(-1) : page[PAGE - 1];
    this.after = last?.received ?? 0;
    if (last) return true;
    // However many are waiting in vain, looking at them takes no more than a fifth of the time.
    this.restUntil = performance.now() + this.fruitlessMs * 4;
    this.fruitlessMs = 0;
    return false;
  }

  private async arrived(page: Waiting[]): Promise<Set<string>> {
    const subjects = new Set(page.map(({ waits_for }) => waits_for).filter(Boolean));
    const arrived = new Set<string>();
    for (const [type, group] of groupBy(subjects, (subject) => subject.slice(0, subject.indexOf('/')))) {
      const ids = group.map((subject) => subject.slice(type.length + 1));
      for (const id of (await this.target.existing?.(type, ids)) ?? []) arrived.add(`${type}/${id}`);
    }
    return arrived;
  }
}

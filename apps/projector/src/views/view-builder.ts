import { Inject, Injectable } from '@nestjs/common';
import { type Connection, Database, LOGGER, type Logger } from '#platform';
import { dropTable, type View } from '#read-model';
import { claimView } from '../locks.js';
import { buildView } from './build-view.js';
import { isWanted } from './fill-view.js';

const PENDING = `
  select id, status, definition from (
    select *, exists (select from views as served where (served.type, served.locale, served.status) = (views.type, views.locale, 'live')) as is_served
    from views where status in ('building', 'retired')
  ) as pending
  where $1 = 'any' or (status = 'building' and not is_served)
  order by status = 'building' and not is_served desc, status = 'retired' desc, id`;

/** Carries out the plan: builds the views that are wanted, and drops those that are retired. */
@Injectable()
export class ViewBuilder {
  constructor(
    private readonly database: Database,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  /** Takes on views that no other builder has. Returns whether there were any. */
  async buildNext(which: 'any' | 'unserved', signal?: AbortSignal): Promise<boolean> {
    const pending = (): Promise<View[]> => this.database.prepared<View>(PENDING, [which]);
    if ((await pending()).length === 0) return false;

    return this.database.session(async (session) => {
      const [{ pid } = { pid: 0 }] = await session.query<{ pid: number }>(
        `select pg_backend_pid() as pid, set_config('statement_timeout', '0', false), set_config('idle_session_timeout', '60s', false)`,
      );
      // An index can take minutes to build, and shutting down should not.
      const cancel = (): void => void this.database.query('select pg_terminate_backend($1)', [pid]).catch(() => {});
      signal?.addEventListener('abort', cancel);
      try {
        const failed = new Map<number, unknown>();
        let worked = false;
        while (!signal?.aborted) {
          const view = await claimFirst(
            session,
            (await pending()).filter(({ id }) => !failed.has(id)),
          );
          if (!view) break;
          // One view that cannot be built must not hold up the others.
          await this.carryOut(session, view).catch((error: unknown) => failed.set(view.id, error));
          await session.query('select pg_advisory_unlock_all()');
          worked = true;
        }
        if (failed.size > 0) throw [...failed.values()][0];
        return worked;
      } finally {
        signal?.removeEventListener('abort', cancel);
      }
    });
  }

  async count(): Promise<{ building: number; live: number }> {
    const [counts] = await this.database.query<{ building: number; live: number }>(
      `select count(*) filter (where status = 'building') as building, count(*) filter (where status = 'live') as live from views`,
    );
    return counts!;
  }

  private async carryOut(session: Connection, view: View): Promise<void> {
    if (view.status === 'retired') {
      // A reader that still knows this table gets an error, loads the catalog again and retries.
      await session.query([...dropTable(view), `delete from views where id = ${view.id}`].join(';'));
      return;
    }
    const started = performance.now();
    // Another builder may have finished it between the listing and the claim.
    if ((await isWanted(session, view)) && (await buildView(session, this.database, view))) {
      const { type, locale } = view.definition;
      this.log.debug({ type, locale, ms: Math.round(performance.now() - started) }, 'Built a view');
    }
  }
}

async function claimFirst(session: Connection, views: View[]): Promise<View | undefined> {
  for (const view of views) if (await claimView(session, view.id)) return view;
  return undefined;
}

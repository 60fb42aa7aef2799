/**
 * Left to choose, PostgreSQL plans a prepared statement with a cursor or an array anew at every call, which takes
 * longer than running it. A search does need a plan for its values. The choice is a setting of the session, so this
 * keeps track of how each one is set.
 */
export class Planning {
  private readonly current = new WeakMap<object, string>();
  private readonly statements;

  constructor(mayScan: boolean) {
    this.statements = {
      // A plan that was made while a table was small must not keep scanning it as it grows.
      once: 'set plan_cache_mode = force_generic_plan; set enable_seqscan = off',
      eachTime: `set plan_cache_mode = auto; set enable_seqscan = ${mayScan}`,
    };
  }

  /** The statement to send first, if any. */
  changeTo(how: 'once' | 'eachTime', session: object): string | undefined {
    if (this.current.get(session) === how) return undefined;
    this.current.set(session, how);
    return this.statements[how];
  }

  /** A rollback undoes settings too. */
  forget(session: object): void {
    this.current.delete(session);
  }
}

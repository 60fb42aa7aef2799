const MAX_STATEMENTS = 1000;
export const CONNECTION_LIFETIME_S = 1800;

/**
 * Names statements so that each connection prepares them once. Queries on views are generated, so their number has no
 * bound of its own: when the names run out, statements go unprepared until the connections have been replaced.
 */
export class StatementNames {
  private readonly names = new Map<string, string>();
  private issued = 0;
  private since = Date.now();

  nameOf(text: string): string | undefined {
    const known = this.names.get(text);
    if (known) return known;
    if (this.names.size >= MAX_STATEMENTS) {
      if (Date.now() - this.since < CONNECTION_LIFETIME_S * 1000) return undefined;
      this.names.clear();
      this.since = Date.now();
    }
    const name = `s${this.issued++}`;
    this.names.set(text, name);
    return name;
  }
}

import { type Issue, quote } from '../problem.js';

/** Callers branch on these names: add to them, and never change one. */
export type Check = 'max_length' | 'placeholders' | 'icu' | 'markup' | 'plural' | 'numbers' | 'links';

/** Errors refuse the write. Warnings come back with it. */
export interface Findings {
  errors: Issue[];
  warnings: Issue[];
}

const MAX_FINDINGS = 10;
const MAX_NAMED = 5;

/** What the checks found in one text. It stays small, and says nothing twice, whatever the text. */
export class Report {
  readonly findings: Findings = { errors: [], warnings: [] };

  constructor(private readonly field: string) {}

  error(check: Check, message: string): void {
    this.add(this.findings.errors, check, message);
  }

  warn(check: Check, message: string): void {
    this.add(this.findings.warnings, check, message);
  }

  private add(issues: Issue[], check: Check, message: string): void {
    if (issues.length < MAX_FINDINGS && !issues.some((issue) => issue.message === message))
      issues.push({ path: `fields.${this.field}`, check, message });
  }
}

export function listed(texts: readonly string[]): string {
  const more = texts.length - MAX_NAMED;
  return texts.slice(0, MAX_NAMED).map(quote).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Things as they are written, by what makes two of them the same. */
export type Inventory = ReadonlyMap<string, string>;

/** What `these` has and `those` has not, as it is written. */
export function surplus(these: Inventory, those: Inventory): string[] {
  return [...these].flatMap(([identity, written]) => (those.has(identity) ? [] : [written]));
}

/** Says how a translation's things differ from those of its source text, if they do. */
export function difference(text: Inventory, source: Inventory): string | undefined {
  const [lacked, added] = [surplus(source, text), surplus(text, source)];
  if (lacked.length === 0)
    return added.length > 0 ? `has ${listed(added)}, which the source text does not have` : undefined;
  return added.length > 0
    ? `has ${listed(added)} where the source text has ${listed(lacked)}`
    : `lacks ${listed(lacked)}, which the source text has`;
}

import { Problem } from '#contracts/problem';
import type { Binding } from './binding.js';
import { identifier } from './columns.js';

/** The table and the assignments of an update or an upsert, as TypeORM writes them. */
const ASSIGNING = /\b(?:UPDATE (\S+) SET|INSERT INTO ([^\s(]+).*? DO UPDATE SET) (.*?)(?: WHERE | RETURNING |$)/s;

/**
 * `update`, `upsert`, query builders and `listeners: false` raise no event that says which rows they are about, so
 * their text cannot become a translation. Under another locale it would overwrite the source, and is refused.
 */
export function guardSource(query: string, bindings: Iterable<Binding>, locale: string, sourceLocale: string): void {
  const [, updated, upserted, assignments] = ASSIGNING.exec(query) ?? [];
  if (!assignments) return;
  for (const { table, metadata, fields } of bindings) {
    if (table !== (updated ?? upserted)) continue;
    const field = fields.find(({ column }) => `, ${assignments}`.includes(`, ${identifier(column.databaseName)} = `));
    if (!field) continue;
    throw new Problem(
      'source_locale',
      `This would overwrite the source text of ${metadata.name}.${field.column.propertyPath} while the locale is ${locale}. ` +
        `Use save() to store a translation, or withLocale("${sourceLocale}", …) to change the source.`,
    );
  }
}

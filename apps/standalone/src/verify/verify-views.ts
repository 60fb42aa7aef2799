import { type EntityState, quote, type TranslationState, WORK_STATES } from '#contracts';
import type { Sql } from '#platform';
import { createRowMaker, Inputs, keyColumns, tableOf, Tally, type View, type ViewRow } from '#read-model';
import { inChunks } from '../storage/in-chunks.js';
import { scan } from '../storage/scan.js';
import type { Findings } from './findings.js';

interface EntityRow {
  version: number;
  state: string;
  translations: string[];
}

const ENTITIES = `
  select version, state, array(select state from translations where (type, id) = (entities.type, entities.id)) as translations
  from entities where type = $1 order by id`;

/** Compares each served view of a type, and its coverage, with what the projector's inputs give in the same snapshot. */
export async function verifyViews(read: Sql, type: string, findings: Findings): Promise<void> {
  const views = await read.query<View>(
    `select id, status, definition from views where type = $1 and status in ('live', 'leaving') and not obsolete order by locale`,
    [type],
  );
  const checks = views.map((view) => new ViewCheck(read, view, findings));
  const sizeOf = ({ state, translations }: EntityRow): number =>
    translations.reduce((size, { length }) => size + length, state.length);

  for await (const rows of inChunks(scan<EntityRow>(read, ENTITIES, [type]), sizeOf)) {
    const entities = rows.map(toInputs).filter(({ entity }) => !entity.deleted);
    for (const check of checks) await check.compareRows(entities);
  }
  for (const check of checks) await check.finish();
}

function toInputs({ version, state, translations }: EntityRow): Inputs {
  const inputs = new Inputs(JSON.parse(state) as EntityState, version);
  for (const translation of translations) inputs.add(JSON.parse(translation) as TranslationState);
  return inputs;
}

class ViewCheck {
  private readonly tally = new Tally();
  private readonly makeRow;

  constructor(
    private readonly read: Sql,
    private readonly view: View,
    private readonly findings: Findings,
  ) {
    this.makeRow = createRowMaker(view.definition);
  }

  async compareRows(entities: Inputs[]): Promise<void> {
    const columns = keyColumns(this.view.definition);
    const stored = await this.read.query<Record<string, unknown>>(
      `select * from ${tableOf(this.view)} where id = any($1)`,
      [entities.map(({ entity }) => entity.id)],
    );
    const byId = new Map(stored.map((row) => [row.id, row]));
    const partsThatDiffer = (expected: ViewRow, row: Record<string, unknown>): string[] => [
      ...(['item', 'search', 'work'] as const).filter((part) => row[part] !== expected[part]),
      ...columns
        .filter(({ missing, value }, index) => (row[missing] ? null : row[value]) !== expected.keys[index])
        .map(({ name }) => `sort key of ${name}`),
    ];

    for (const expected of entities.map(this.makeRow)) {
      this.tally.add(expected.work);
      const row = byId.get(expected.id);
      const parts = row && partsThatDiffer(expected, row);
      if (!parts) this.differs(`${quote(expected.id)} is missing`);
      else if (parts.length > 0) this.differs(`${quote(expected.id)} differs in: ${parts.join(', ')}`);
    }
    this.findings.rows += entities.length;
  }

  async finish(): Promise<void> {
    const extras = scan<{ id: string }>(
      this.read,
      `select id from ${tableOf(this.view)} as shown where not exists (
         select from entities where type = $1 and id = shown.id and not (state::json ->> 'deleted')::boolean)`,
      [this.view.definition.type],
    );
    for await (const { id } of extras) this.differs(`${quote(id)} should not be there`);

    const coverage = await this.read.query<{ state: string; fields: number; words: number }>(
      'select state, fields, words from coverage where view_id = $1',
      [this.view.id],
    );
    const describe = ({ fields, words } = { fields: 0, words: 0 }): string => `${fields} fields and ${words} words`;
    for (const state of WORK_STATES) {
      const stored = describe(coverage.find((row) => row.state === state));
      const expected = describe(this.tally.counts.get(state));
      if (stored !== expected) this.differs(`coverage has ${stored} ${state}, and should have ${expected}`);
    }
    this.findings.views++;
  }

  private differs(difference: string): void {
    const { type, locale } = this.view.definition;
    this.findings.differs(`view ${type}/${locale}: ${difference}`);
  }
}

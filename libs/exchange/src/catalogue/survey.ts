import { type FieldOptions, own, quote, type TypeDefinition } from '#contracts';
import { unreadable } from '../limits.js';
import { type Row, type RowBatch, textOf } from '../table/table.js';
import type { CatalogueOptions } from './catalogue.js';
import { type Column, layOut, type Layout, nameOf } from './columns.js';
import { AttributeInference } from './infer-attribute.js';
import { type Reading, readingsFor } from './readings.js';
import { isError, isFilled } from './to-entry.js';

export interface Survey {
  layout: Layout;
  readings: Map<Column, Reading>;
  definition: TypeDefinition;
  count: number;
  notes: string[];
}

const HTML = /<\/(?:a|b|i|u|p|em|strong|span|div|li|h[1-6]|td|sub|sup)>|<br ?\/?>/i;
const ICU = /\{\s*\w+\s*,\s*(?:plural|select|selectordinal)\s*,/;
const MAX_SHAPES = 10_000;

/** The first pass, which looks at every value before it says what a column is. */
export async function survey(batches: AsyncIterable<RowBatch>, options: CatalogueOptions): Promise<Survey> {
  const surveyor = new Surveyor(options);
  let first: RowBatch | undefined;
  for await (const batch of batches) {
    first ??= batch;
    if (batch.sheet !== first.sheet) {
      const names = `${quote(first.sheet!)} and ${quote(batch.sheet!)}`;
      throw unreadable(`The sheets ${names} both hold a catalogue. Choose one with --sheet.`);
    }
    for (const row of batch.rows) surveyor.observe(row, batch.header);
  }
  return surveyor.conclude(layOut(first?.header ?? [], options));
}

/** Keeps what it sees by column number, because in JSON Lines the last line may still bring a new column. */
class Surveyor {
  private readonly readings: Reading[];
  private readonly known: TypeDefinition | undefined;
  private readonly inferences: AttributeInference[] = [];
  private readonly formats: FieldOptions['format'][] = [];
  /** The first line to fill each combination of columns, for as many combinations as are worth keeping. */
  private readonly shapes = new Map<string, number>();
  private count = 0;

  constructor(options: CatalogueOptions) {
    this.readings = readingsFor(options);
    this.known = options.definition;
  }

  observe({ line, cells, fault }: Row, headers: readonly string[]): void {
    this.count++;
    if (fault) return;
    let shape = ',';
    cells.forEach((cell, at) => {
      if (!isFilled(cell) || isError(cell)) return;
      const [header, text] = [headers[at], textOf(cell)];
      if (!header) throw unreadable(`Column ${at + 1} holds ${quote(text)}, but has no name in the header.`, line);
      shape += `${at},`;
      if (ICU.test(text)) this.formats[at] = 'icu';
      else if (HTML.test(text)) this.formats[at] ??= 'html';
      if (!header.includes(':')) this.inferenceOf({ at, header }).observe(cell, line);
    });
    if (this.shapes.size < MAX_SHAPES && !this.shapes.has(shape)) this.shapes.set(shape, line);
  }

  conclude(layout: Layout): Survey {
    const { known, formats, count } = this;
    const { fields, attributes }: TypeDefinition = { fields: {}, attributes: {} };
    const readings = new Map<Column, Reading>();
    const notes = [...layout.notes];
    for (const { at, name } of [...layout.sources, ...layout.translations])
      fields[name] = own(fields, name) ?? own(known?.fields, name) ?? (formats[at] ? { format: formats[at] } : {});
    for (const column of layout.attributes) {
      const { reading, note } = this.inferenceOf(column).conclude();
      readings.set(column, reading);
      attributes[column.name] = own(known?.attributes, column.name) ?? { type: reading.type };
      if (note) notes.push(note);
    }
    // Such a row may be a sum or a remark.
    const bare = [...this.shapes].find(([shape]) => !layout.sources.some(({ at }) => shape.includes(`,${at},`)));
    if (bare) notes.push(`Not every row has source text. The first without is in line ${bare[1]}.`);
    return { layout, readings, definition: { fields, attributes }, count, notes };
  }

  private inferenceOf({ at, header }: Pick<Column, 'at' | 'header'>): AttributeInference {
    const known = this.known?.attributes ?? {};
    return (this.inferences[at] ??= new AttributeInference(
      header,
      this.readings,
      own(known, nameOf(header, Object.keys(known))),
    ));
  }
}

import { type AttributeOptions, type FieldOptions, own, quote, type TypeDefinition } from '#contracts';
import { unreadable } from '../limits.js';
import { type RowBatch, textOf } from '../table/table.js';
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

/** The first pass, which looks at every value before it says what a column is. */
export async function survey(batches: AsyncIterable<RowBatch>, options: CatalogueOptions): Promise<Survey> {
  const { definition: known } = options;
  const candidates = readingsFor(options);
  const inferences: AttributeInference[] = [];
  const formats: FieldOptions['format'][] = [];
  let first: RowBatch | undefined;
  let count = 0;

  // Which columns are attributes is not known before the last line of JSON, so all without a language are observed.
  const inferenceAt = (at: number, header: string): AttributeInference =>
    (inferences[at] ??= new AttributeInference(header, candidates, knownAttribute(known, header)));

  for await (const batch of batches) {
    first ??= batch;
    if (batch.sheet !== first.sheet)
      throw unreadable(
        `The sheets ${quote(first.sheet!)} and ${quote(batch.sheet!)} both hold a catalogue. Choose one with --sheet.`,
      );
    count += batch.rows.length;
    for (const { line, cells, fault } of batch.rows) {
      cells.forEach((cell, at) => {
        if (fault || !isFilled(cell) || isError(cell)) return;
        const header = batch.header[at];
        if (!header)
          throw unreadable(`Column ${at + 1} holds ${quote(textOf(cell))}, but has no name in the header.`, line);
        if (ICU.test(textOf(cell))) formats[at] = 'icu';
        else if (HTML.test(textOf(cell))) formats[at] ??= 'html';
        if (!header.includes(':')) inferenceAt(at, header).observe(cell, line);
      });
    }
  }

  const layout = layOut(first?.header ?? [], options);
  const found: Survey = {
    layout,
    readings: new Map(),
    definition: { fields: {}, attributes: {} },
    count,
    notes: [...layout.notes],
  };
  for (const { at, name } of layout.sources)
    found.definition.fields[name] = own(known?.fields, name) ?? (formats[at] ? { format: formats[at] } : {});
  for (const { name } of layout.translations)
    found.definition.fields[name] = own(found.definition.fields, name) ?? own(known?.fields, name) ?? {};
  for (const column of layout.attributes) {
    const { reading, note } = inferenceAt(column.at, column.header).conclude();
    found.readings.set(column, reading);
    found.definition.attributes[column.name] = own(known?.attributes, column.name) ?? { type: reading.type };
    if (note) found.notes.push(note);
  }
  return found;
}

function knownAttribute(known: TypeDefinition | undefined, header: string): AttributeOptions | undefined {
  return own(known?.attributes, nameOf(header, Object.keys(known?.attributes ?? {})));
}

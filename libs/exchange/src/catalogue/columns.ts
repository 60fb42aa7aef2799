import { canonicalTag, invalid, Name, own, quote } from '#contracts';
import { unreadable } from '../limits.js';
import type { HeaderRule } from '../table/table.js';
import type { CatalogueOptions } from './catalogue.js';

export interface Column {
  /** Its place in a row. */
  at: number;
  header: string;
  name: string;
  locale?: string | undefined;
}

export interface Layout {
  idAt: number;
  sourceLocale: string | undefined;
  sources: Column[];
  translations: (Column & { locale: string })[];
  attributes: Column[];
  notes: string[];
}

const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function catalogueHeader({ idColumn = 'id' }: CatalogueOptions): HeaderRule {
  return {
    matches: (cells) => cells.some((cell) => same(cell, idColumn)) && cells.filter(Boolean).length > 1,
    wanted: `the column ${quote(idColumn)} (name another with --id-column)`,
  };
}

/** `name:de` is text in a language. `name` is source text if it is known as a field, and otherwise an attribute. */
export function layOut(header: readonly string[], options: CatalogueOptions): Layout {
  const { idColumn = 'id', definition } = options;
  const idAt = header.findIndex((text) => same(text, idColumn));
  if (idAt < 0) throw unreadable(`The file does not have ${catalogueHeader(options).wanted}.`);
  const names = Object.keys({ ...definition?.fields, ...definition?.attributes });
  const columns = header.flatMap((text, at) => (text === '' || at === idAt ? [] : [toColumn(text, at, names)]));

  const isText = ({ name }: Column): boolean =>
    own(definition?.fields, name) !== undefined || columns.some((other) => other.name === name && other.locale);
  const texts = columns.filter(isText);
  if (texts.length === 0) throw unreadable('No column holds text. Add the language to those that do, as in "name:en".');
  const sourceLocale = chosenLocale(options) ?? (texts.every(({ locale }) => locale) ? texts[0]!.locale : undefined);
  const sources = texts.filter(({ locale }) => locale === undefined || locale === sourceLocale);
  if (sources.length === 0) throw unreadable(`No column holds text in ${sourceLocale}, which --source-locale names.`);
  refuseTwins(columns, sourceLocale);

  return {
    idAt,
    sourceLocale,
    sources,
    translations: texts.filter((column): column is Column & { locale: string } => !sources.includes(column)),
    attributes: columns.filter((column) => !texts.includes(column)),
    notes: columns
      .filter(({ header, name }) => !header.startsWith(name))
      .map(({ header, name }) => `The column ${quote(header)} is named ${name}.`),
  };
}

function toColumn(header: string, at: number, names: string[]): Column {
  const [, label = header, tag] = /^([^:]*):(.*)$/.exec(header) ?? [];
  const locale = tag === undefined ? undefined : canonicalTag(tag);
  if (tag !== undefined && !locale)
    throw unreadable(`In the column ${quote(header)}, ${quote(tag)} is not a language tag, such as "de" or "pt-BR".`);
  const name = nameOf(label, names);
  if (!Name.safeParse(name).success)
    throw unreadable(
      `The column ${quote(header)} needs another name: up to 64 ASCII letters and digits, with a letter first.`,
    );
  if (!names.includes(name)) names.push(name);
  return { at, header, name, locale };
}

/** The spelling of a known name wins, so `Name:de` and `name:en` are one field. */
export function nameOf(label: string, known: string[]): string {
  const plain = label.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss');
  const name = plain
    .split(/[^\w.-]+/)
    .filter(Boolean)
    .join('_');
  return known.includes(name) ? name : (known.find((other) => same(other, name)) ?? name);
}

function chosenLocale({ sourceLocale }: CatalogueOptions): string | undefined {
  if (sourceLocale === undefined) return undefined;
  const tag = canonicalTag(sourceLocale);
  if (!tag) throw invalid([{ path: 'sourceLocale', message: `${quote(sourceLocale)} is not a language tag` }]);
  return tag;
}

function refuseTwins(columns: Column[], sourceLocale: string | undefined): void {
  const seen = new Map<string, string>();
  for (const { header, name, locale = sourceLocale } of columns) {
    const twin = seen.get(`${name}:${locale}`);
    if (twin) throw unreadable(`The columns ${quote(twin)} and ${quote(header)} mean the same. Remove one of them.`);
    seen.set(`${name}:${locale}`, header);
  }
}

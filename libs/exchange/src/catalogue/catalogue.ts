import type { AttributeValue, TypeDefinition } from '#contracts';
import type { ReadOptions } from '../input/recognise.js';
import type { Fault } from '../unit.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

export interface CatalogueOptions extends ReadOptions {
  /** Settles whether 1,234 is about a thousand or about one. */
  decimal?: (typeof DECIMAL_MARKS)[number] | undefined;
  /** Settles whether 01/02/2024 is in January or February. */
  dateOrder?: (typeof DATE_ORDERS)[number] | undefined;
  /** The default is the language of the first text column. */
  sourceLocale?: string | undefined;
  /** The default is `id`. */
  idColumn?: string | undefined;
  /** Needed if several sheets of a workbook hold a catalogue. */
  sheet?: string | undefined;
  /** The type as it is, if it exists. What it says of a column is not inferred again. */
  definition?: TypeDefinition | undefined;
  /** Follows the first pass, from 0 to 1. */
  onProgress?: ((fraction: number) => void) | undefined;
}

/** One row. Its empty cells are left out, and the text "" is a deliberate blank. */
export interface CatalogueEntry {
  line: number;
  id: string;
  fields: Record<string, string>;
  attributes: Record<string, AttributeValue>;
  /** By locale, then by field. */
  translations: Record<string, Record<string, string>>;
  /** If this is set, the row must not be loaded. */
  fault?: Fault | undefined;
}

export interface Catalogue {
  format: 'csv' | 'xlsx' | 'jsonl';
  /** The fields and attributes that the file has columns for. */
  definition: TypeDefinition;
  /** Absent if the source text's columns name no language. */
  sourceLocale: string | undefined;
  /** The locales that it has translations for. */
  locales: string[];
  /** How many entries there are. */
  count: number;
  /** What was decided about the columns that its owner might not expect. */
  notes: string[];
  /** Reads the file again, with each call. */
  entries(): AsyncIterable<CatalogueEntry>;
}

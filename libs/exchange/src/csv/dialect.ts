import { parse } from 'csv-parse/sync';
import { quote } from '#contracts';
import { FILE_LIMITS, unreadable } from '../limits.js';
import type { HeaderRule } from '../table/table.js';

export interface Dialect {
  delimiter: string;
  /** The file puts a space after each delimiter. */
  ltrim: boolean;
  header: string[];
  /** Where the header is, in lines from 1 and in characters from 0. */
  line: number;
  offset: number;
}

const DELIMITERS = [',', ';', '\t', '|'];

/** The delimiter is the one that makes a header of some line, so no statistics are involved. */
export function findDialect(head: string, rule: HeaderRule): Dialect {
  const lines = head.split(/(?<=\n|\r(?!\n))/, FILE_LIMITS.headerRow);
  const announced = /^"?sep=(.)/i.exec(head)?.[1];
  let offset = 0;
  for (const [index, text] of lines.entries()) {
    for (const delimiter of announced ? [announced, ...DELIMITERS] : DELIMITERS) {
      const header = split(text, delimiter);
      if (!rule.matches(header)) continue;
      const ltrim = delimiter !== '\t' && text.split(delimiter).every((cell, at) => at === 0 || cell.startsWith(' '));
      return { delimiter, ltrim, header, line: index + 1, offset };
    }
    offset += text.length;
  }
  const first = lines.find((text) => text.trim() !== '') ?? '';
  throw unreadable(`The file has no header row with ${rule.wanted}. It starts with ${quote(first.trim())}.`);
}

function split(line: string, delimiter: string): string[] {
  if (!line.includes(delimiter)) return [];
  try {
    const [cells = []] = parse(line.replace(/[\r\n]+$/, ''), { delimiter, relax_quotes: true });
    return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  } catch {
    return [];
  }
}

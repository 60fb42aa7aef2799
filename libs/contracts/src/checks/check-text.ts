import { lengthOf } from '../schemas/common.js';
import type { FieldOptions } from '../schemas/type.js';
import { checkFacts } from './check-facts.js';
import { checkIcu } from './check-icu.js';
import { checkMarkup, checkPlainText } from './check-markup.js';
import { checkPlaceholders } from './check-placeholders.js';
import { type Findings, Report } from './report.js';

export type { Findings };

export interface TextToCheck {
  field: string;
  options: FieldOptions;
  text: string;
  locale: string;
  /** What a translation was made from, with the text "" if its field has none. Absent for source text. */
  source?: { text: string; locale: string } | undefined;
}

/** Takes time in proportion to the texts, whatever they are. A check that has nothing to look at costs one scan. */
export function checkText({ field, options, text, locale, source }: TextToCheck): Findings {
  const { format = 'text', maxLength = Infinity } = options;
  const report = new Report(field);
  if (text.length > maxLength && lengthOf(text) > maxLength)
    report.error('max_length', `has ${lengthOf(text)} characters, and the limit is ${maxLength}`);
  if (format === 'icu') checkIcu(text, locale, source?.text, report);
  if (!source) return report.findings;

  (format === 'text' ? checkPlainText : checkMarkup)(text, source.text, report);
  if (source.text !== '') {
    if (format !== 'icu') checkPlaceholders(text, source.text, report);
    checkFacts(text, source.text, format, report);
  }
  return report.findings;
}

import type { Issue } from '../problem.js';
import { lengthOf } from '../schemas/common.js';
import type { FieldOptions } from '../schemas/type.js';

export interface TextToCheck {
  field: string;
  options: FieldOptions;
  text: string;
  locale: string;
  /** What a translation was made from. Absent for source text, and for a field that has none. */
  source?: { text: string; locale: string } | undefined;
}

/** Errors refuse the write. Warnings come back with it. */
export interface Findings {
  errors: Issue[];
  warnings: Issue[];
}

export function checkText({ field, options, text }: TextToCheck): Findings {
  const errors: Issue[] = [];
  if (options.maxLength !== undefined && lengthOf(text) > options.maxLength) {
    const message = `has ${lengthOf(text)} characters, and the limit is ${options.maxLength}`;
    errors.push({ path: `fields.${field}`, check: 'max_length', message });
  }
  return { errors, warnings: [] };
}

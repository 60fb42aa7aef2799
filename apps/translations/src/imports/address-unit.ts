import { z } from 'zod';
import { authorize, checkSize, Id, Name, parse, Problem, quote, Text } from '#contracts';
import { digestOf } from '#contracts/digest';
import type { Unit } from '#exchange';
import { canonicalTag, likelyTag } from '#locales';
import type { ImportRequest } from './job.js';
import type { Report } from './report.js';
import type { StagedUnit } from './unit.js';

const Parts = z.object({
  type: Name,
  id: Id,
  field: Name,
  target: Text,
  sourceDigest: z
    .string()
    .regex(/^[\w:-]{1,128}$/, 'is not a source digest')
    .optional(),
});

/** Gives each unit of a file its address, or enters it in the report with the reason why it cannot be applied. */
export class Addresser {
  /** A file names the same locale over and over. */
  private lastLocale: { named: string; tag: string } | undefined;

  constructor(private readonly request: ImportRequest) {}

  address(unit: Unit, number: number, report: Report): StagedUnit | undefined {
    const { options, caller } = this.request;
    const { type = options.type, locale: named = options.locale, line, sheet, id, field, target, fault } = unit;
    const name = { number, line, sheet, type, id, field, locale: named };
    if (number === 1 && !fault) requireDefaults({ type, locale: named });

    if (unit.locked) return void report.left(name, 'skipped', 'locked', 'The file marks this as not to be translated.');
    if (fault) return void report.left(name, 'refused', fault.code, fault.reason);
    if (target === undefined) return void report.left(name, 'skipped', 'empty', 'The target is empty.');
    try {
      const [lacking] = Object.entries({ id, field, type, locale: named }).find(([, part]) => !part) ?? [];
      if (lacking) throw new Problem('invalid', `The unit names no ${lacking}.`);
      const { target: text, ...parts } = parse(Parts, { type, id, field, target, sourceDigest: unit.sourceDigest });
      if (options.type && type !== options.type) throw mismatch('type', parts.type, options.type);
      const locale = this.localeOf(named!);
      authorize(caller, 'translate', { type, locale });
      checkSize([text]);
      const sourceDigest = parts.sourceDigest ?? (unit.source ? digestOf(unit.source) : undefined);
      const { draft, approved, version } = unit;
      return { number, line, sheet, ...parts, locale, text, sourceDigest, draft, approved, version };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return void report.refused(name, error);
    }
  }

  private localeOf(named: string): string {
    if (this.lastLocale?.named === named) return this.lastLocale.tag;
    const tag = canonicalTag(named);
    if (!tag) throw new Problem('invalid', `${quote(named)} is not a language tag, such as "de" or "pt-BR".`);
    const { locale: asked = tag } = this.request.options;
    // Translators' tools like to add the usual region, and hand `de` back as `de-DE`.
    if (likelyTag(tag) !== likelyTag(asked)) throw mismatch('locale', tag, asked);
    this.lastLocale = { named, tag: asked };
    return asked;
  }
}

/** A file that does not say what it is for gets one message, not one for each unit. */
function requireDefaults(parts: Record<string, string | undefined>): void {
  const lacking = Object.keys(parts).filter((part) => parts[part] === undefined);
  if (lacking.length === 0) return;
  const [flags, query] = [
    lacking.map((part) => `--${part}`).join(' and '),
    lacking.map((part) => `${part}=`).join('&'),
  ];
  throw new Problem(
    'invalid',
    `The file does not name its ${lacking.join(' or ')}. Give ${flags} (?${query} in the API).`,
  );
}

function mismatch(part: string, found: string, asked: string): Problem {
  return new Problem('invalid', `The unit is for the ${part} ${found}, and this import is for ${asked}.`);
}

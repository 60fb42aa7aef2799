// Turns inline codes back into the text that they stand for, the same way for both versions of XLIFF.
import { groupBy, quote } from '#contracts';
import { readTarget } from '../blank.js';
import type { Fault, Unit } from '../unit.js';
import { countOf } from '../values.js';

/** A lone code, or one end of a pair. */
export interface Mark {
  role: 'lone' | 'start' | 'end';
  id: string;
  /** Absent if the file keeps it somewhere else, or nowhere. */
  text: string | undefined;
  required: boolean;
}

export type Run = string | Mark;

export const INCOMPLETE: Fault = { code: 'incomplete', reason: 'Only some of its segments are translated.' };

const isMark = (run: Run): run is Mark => typeof run !== 'string';
const nameOf = ({ role, id }: Mark): string => `${role} ${id}`;

export function hasText(runs: Run[]): boolean {
  return runs.some((run) => !isMark(run) && run.trim() !== '');
}

export function joinRuns(runs: Run[], known?: Map<string, Mark>): string {
  return runs.map((run) => (isMark(run) ? (run.text ?? known?.get(nameOf(run))?.text ?? '') : run)).join('');
}

/** A code in the target that has no text of its own takes that of the source's code with its id. */
export function restoreTarget(source: Run[], target: Run[], isOurs: boolean): Pick<Unit, 'target' | 'fault'> {
  const marks = source.filter(isMark);
  const known = new Map(marks.map((mark) => [nameOf(mark), mark]));
  const text = readTarget(joinRuns(target, known));
  if (!text) return { target: text };

  const dropped = findDropped(marks, target, text).map((mark) =>
    mark.text ? quote(mark.text) : `code ${quote(mark.id)}`,
  );
  if (dropped.length > 0) {
    const reason = `The target lacks ${[...new Set(dropped)].slice(0, 5).join(', ')}, which the source has.`;
    return { target: text, fault: { code: 'dropped_code', reason } };
  }
  // Every code in an export has its text, so one without was added by a tool, and would vanish.
  const added = isOurs && target.filter(isMark).find((mark) => mark.text === undefined && !known.has(nameOf(mark)));
  if (!added) return { target: text };
  const reason = `The target has the code ${quote(added.id)}, which is not in the source and has no text.`;
  return { target: text, fault: { code: 'unknown_code', reason } };
}

/** A code with text is looked for by that text, since tools renumber codes and translators type them. */
function findDropped(marks: Mark[], target: Run[], text: string): Mark[] {
  const present = new Set(target.filter(isMark).map(nameOf));
  const required = groupBy(
    marks.filter((mark) => mark.required),
    (mark) => mark.text,
  );
  return [...required].flatMap(([native, same]) =>
    native ? same.slice(countOf(native, text)) : same.filter((mark) => !present.has(nameOf(mark))),
  );
}

/** A character that XML cannot hold, from its number. */
export function characterOf(hex: string | undefined): string | undefined {
  const point = /^[\da-f]{1,6}$/i.test(hex ?? '') ? parseInt(hex!, 16) : Infinity;
  return point <= 0x10ffff ? String.fromCodePoint(point) : undefined;
}

import { type Decision, groupBy, type Issue, Problem, type TextEdit } from '#contracts';
import { currentDigest } from '../translation/edit-texts.js';
import { translationAggregate, type TranslationEvent } from '../translation/translation.js';
import type { Report } from './report.js';
import { isDraft, isStored, revisesDraft, type Standing, unseenChange, vouchesFor } from './standing.js';
import type { StagedUnit } from './unit.js';

/** The events that a translation's units lead to. Each unit is entered in the report, and none stops another. */
export function planTranslation(standing: Standing, units: StagedUnit[], report: Report): TranslationEvent[] {
  const changes = withoutRepeats(units, report).filter((unit) => isChange(standing, unit, report));
  const { accepted, decision: { event, warnings = [] } = {} } = decideMost(standing, changes, report);

  for (const unit of accepted) {
    const draft = isDraft(standing, unit);
    const written = event && event.name !== 'TranslationDeleted' ? event.data[draft ? 'drafts' : 'fields'] : {};
    if (Object.hasOwn(written, unit.field)) report.applied(unit, draft, warningsOf(standing, unit, warnings));
    else report.unchanged();
  }
  return event ? [event, ...dropRevisedDrafts(standing, accepted, event)] : [];
}

function warningsOf({ subject }: Standing, { field, sourceDigest }: StagedUnit, all: Issue[]): Issue[] {
  const path = `fields.${field}`;
  const found = all.filter((issue) => issue.path === path);
  if (!sourceDigest || sourceDigest === currentDigest(subject, field)) return found;
  return [{ path, check: 'stale', message: 'is stale: it was not translated from the current source text' }, ...found];
}

function withoutRepeats(units: StagedUnit[], report: Report): StagedUnit[] {
  return [...groupBy(units, ({ field }) => field).values()].flatMap((same) => {
    const [first, ...repeats] = same as [StagedUnit, ...StagedUnit[]];
    const rival = repeats.find(({ text }) => text !== first.text);
    if (!rival) {
      for (const unit of repeats) report.left(unit, 'skipped', 'duplicate', `This repeats ${placeOf(first)}.`);
      return [first];
    }
    for (const unit of same) {
      const other = unit.text === first.text ? rival : first;
      report.left(unit, 'refused', 'duplicate', `This field has another text in ${placeOf(other)}. Keep one of them.`);
    }
    return [];
  });
}

function placeOf({ line, number }: StagedUnit): string {
  return line === undefined ? `unit ${number}` : `line ${line}`;
}

function isChange(standing: Standing, unit: StagedUnit, report: Report): boolean {
  const [stored, change] = [isStored(standing, unit), unseenChange(standing, unit)];
  if (!change && (!stored || vouchesFor(standing, unit))) return true;
  if (stored) report.unchanged();
  else report.left(unit, 'conflict', 'changed_since_export', `The text was ${change} after the export, and stays so.`);
  return false;
}

/** Decides the units as one edit, without those that are refused. */
function decideMost(
  standing: Standing,
  units: StagedUnit[],
  report: Report,
): { accepted: StagedUnit[]; decision?: Decision<TranslationEvent> } {
  const attempt = (some: StagedUnit[]): Decision<TranslationEvent> | Problem => {
    const edits = some.map((unit): [string, TextEdit] => [
      unit.field,
      { text: unit.text, draft: isDraft(standing, unit), sourceDigest: unit.sourceDigest },
    ]);
    try {
      return standing.decide(Object.fromEntries(edits), standing.current);
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  };
  if (units.length === 0) return { accepted: [] };
  const decision = attempt(units);
  if (!(decision instanceof Problem)) return { accepted: units, decision };

  const sound = units.filter((unit) => {
    const alone = attempt([unit]);
    if (alone instanceof Problem) report.refused(unit, alone);
    return !(alone instanceof Problem);
  });
  if (sound.length < units.length) return decideMost(standing, sound, report);
  // Each would do alone, and together they are too large.
  for (const unit of units) report.refused(unit, decision);
  return { accepted: [] };
}

/** A draft that went out and came back as better live text is obsolete: approving it would undo the import. */
function dropRevisedDrafts(standing: Standing, accepted: StagedUnit[], edit: TranslationEvent): TranslationEvent[] {
  const { version, state } = standing.current;
  const revised = accepted.filter((unit) => !isDraft(standing, unit) && revisesDraft(standing, unit));
  if (revised.length === 0) return [];
  const removals = Object.fromEntries(revised.map(({ field }) => [field, { text: null, draft: true }]));
  const { event } = standing.decide(removals, {
    version: version + 1,
    state: translationAggregate.evolve(state, edit),
  });
  return event ? [event] : [];
}

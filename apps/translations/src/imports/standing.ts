import {
  belongsTo,
  type Decision,
  own,
  quote,
  type TextEdit,
  type TranslatedText,
  type TranslationState,
  type Versioned,
} from '#contracts';
import { currentDigest, type Subject } from '../translation/edit-texts.js';
import { NO_TEXTS, type TranslationEvent } from '../translation/translation.js';
import type { StagedUnit } from './unit.js';

/** One translation, as an import finds it. */
export interface Standing {
  subject: Subject;
  current: Versioned<TranslationState>;
  /** The earlier versions that its units were exported at. */
  past: ReadonlyMap<number, TranslationState | undefined>;
  /** Every text becomes a draft. */
  draft: boolean;
  overwrite: boolean;
  /** Decides as for any other door. */
  decide(fields: Record<string, TextEdit>, current: Versioned<TranslationState>): Decision<TranslationEvent>;
}

interface Field {
  live: TranslatedText | undefined;
  draft: TranslatedText | undefined;
}

export function isDraft(standing: Standing, unit: StagedUnit): boolean {
  return standing.draft || unit.draft === true;
}

/** Text that comes back as it left says nothing: stale text stays stale, and a draft stays a draft. */
export function isStored(standing: Standing, unit: StagedUnit): boolean {
  const { live, draft } = fieldNow(standing, unit);
  return unit.text === live?.value || unit.text === draft?.value;
}

/** Whether the file marks as finished a stored text that is not: a draft, or text that is stale. */
export function vouchesFor(standing: Standing, unit: StagedUnit): boolean {
  if (!unit.approved) return false;
  const { live, draft } = fieldNow(standing, unit);
  if (draft) return unit.text === draft.value && !isDraft(standing, unit);
  const current = currentDigest(standing.subject, unit.field);
  return unit.sourceDigest === current && live?.sourceDigest !== current;
}

/** What has happened to a unit's field since the export that its translator cannot know of, if anything. */
export function unseenChange(standing: Standing, unit: StagedUnit): string | undefined {
  const [then, now] = [fieldAtExport(standing, unit), fieldNow(standing, unit)];
  if (!then || standing.overwrite) return undefined;
  // The file showed the draft, or else the live text. Approving that draft has changed no text.
  const shown = (then.draft ?? then.live)?.value;
  const live = now.live?.value;
  const newer = live !== then.live?.value && live !== shown ? live : (now.draft?.value ?? live);
  if (newer === shown) return undefined;
  return newer === undefined ? 'removed' : `changed to ${quote(newer)}`;
}

/** Whether the unit is a revision of the draft that its field still has. */
export function revisesDraft(standing: Standing, unit: StagedUnit): boolean {
  const { draft } = fieldNow(standing, unit);
  return draft !== undefined && draft.value === fieldAtExport(standing, unit)?.draft?.value;
}

function fieldNow(standing: Standing, { field }: StagedUnit): Field {
  return fieldOf(standing, standing.current.state, field);
}

function fieldAtExport(standing: Standing, { version, field }: StagedUnit): Field | undefined {
  if (version === undefined) return undefined;
  const { current, past } = standing;
  return fieldOf(standing, version === current.version ? current.state : past.get(version), field);
}

function fieldOf({ subject }: Standing, state: TranslationState | undefined, field: string): Field {
  const { fields, drafts } = state && belongsTo(state, subject.entity) ? state : NO_TEXTS;
  return { live: own(fields, field), draft: own(drafts, field) };
}

import { entityNotFound, type EntityState, LIMITS, quote, type SourceReader } from '#contracts';
import { currentDigest, type Subject } from '../translation/edit-texts.js';
import type { Subjects } from '../translation/subjects.js';
import { likelyCause, paddedForms } from './mangled-ids.js';
import type { Report } from './report.js';
import type { StagedUnit } from './unit.js';

/**
 * Refuses the units whose id is unknown, or is known by accident: where both `007` and `7` exist, only its source
 * text shows that a row has lost its zeros. Returns the other units.
 */
export async function checkIds(
  sources: SourceReader,
  subjects: Subjects,
  units: StagedUnit[],
  report: Report,
): Promise<StagedUnit[]> {
  const { type } = subjects.type;
  const doubtful = new Set(
    units.filter((unit) => !subjects.find(unit.id) || hasForeignSource(subjects.subject(unit.id, unit.locale), unit)),
  );
  const padded = await findEntities(sources, type, [...new Set([...doubtful].flatMap(({ id }) => paddedForms(id)))]);

  return units.filter((unit) => {
    if (!doubtful.has(unit)) return true;
    const { id, field, sourceDigest } = unit;
    const candidates = paddedForms(id).flatMap((form) => padded.get(form) ?? []);
    const sameSource = candidates.find((entity) => currentDigest({ entity }, field) === sourceDigest);
    const exists = subjects.find(id) !== undefined;
    if (exists && !sameSource) return true;

    const fault = exists
      ? `The ${type} ${quote(id)} never had this unit's source text.`
      : entityNotFound(type, id).message;
    const cause = likelyCause(id, (sameSource ?? candidates[0])?.id);
    report.left(unit, 'refused', exists ? 'wrong_entity' : 'entity_not_found', cause ? `${fault} ${cause}` : fault);
    return false;
  });
}

/** Whether the entity never had the source text that the unit was translated from. */
function hasForeignSource(subject: Subject, { field, sourceDigest }: StagedUnit): boolean {
  if (!sourceDigest || sourceDigest === currentDigest(subject, field)) return false;
  return subject.formerText(field, sourceDigest) === undefined;
}

async function findEntities(sources: SourceReader, type: string, ids: string[]): Promise<Map<string, EntityState>> {
  const found = new Map<string, EntityState>();
  for (let start = 0; start < ids.length; start += LIMITS.lookupIds) {
    const { entities } = await sources.read(type, ids.slice(start, start + LIMITS.lookupIds));
    for (const entity of entities) if (!entity.deleted) found.set(entity.id, entity);
  }
  return found;
}

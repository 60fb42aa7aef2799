import { type EntityResource, type EntityState, mapValues, toFieldValue, type Versioned } from '#contracts';
import { digestOf } from '#contracts/digest';

export function presentEntity({ state, version }: Versioned<EntityState>): EntityResource {
  const { type, id, deleted, sourceLocale, fields, attributes } = state!;
  return {
    type,
    id,
    version,
    ...(deleted && { deleted }),
    sourceLocale,
    fields: mapValues(fields, toFieldValue),
    attributes,
    digests: mapValues(fields, digestOf),
  };
}

import {
  applyPatch,
  type AttributeValue,
  checkVersion,
  type Decision,
  diffRecords,
  entityNotFound,
  type EntityState,
  type Expected,
  isEmpty,
  type Patch,
  Problem,
  quote,
  type Referrer,
  type TypeState,
  type Versioned,
} from '#contracts';
import type { Aggregate } from '#event-store';
import { validateEntity } from './validate-entity.js';

export type Content = Pick<EntityState, 'sourceLocale' | 'fields' | 'attributes'>;

export interface ContentPatch {
  sourceLocale?: string | undefined;
  fields: Patch<string>;
  attributes: Patch<AttributeValue>;
}

export type EntityEvent =
  | { name: 'EntityCreated'; data: Content & { type: string; id: string } }
  | { name: 'EntityChanged'; data: ContentPatch }
  | { name: 'EntityReverted'; data: ContentPatch & { toVersion: number } }
  | { name: 'EntityDeleted' | 'EntityRestored'; data: Record<string, never> };

export type EntityCommand = { id: string; expected: Expected } & (
  | { do: 'put'; content: ContentPatch & { sourceLocale: string } }
  | { do: 'patch'; content: ContentPatch }
  | { do: 'revert'; toVersion: number; past: EntityState | undefined }
  | { do: 'delete'; referrers: Referrer[] | undefined }
  | { do: 'restore' }
);

/** The source locale that a command would set, if any. */
export function sourceLocaleOf(command: EntityCommand): string | undefined {
  if (command.do === 'revert') return command.past?.sourceLocale;
  return 'content' in command ? command.content.sourceLocale : undefined;
}

export const entityAggregate: Aggregate<EntityState, EntityEvent> = { evolve, changed };

function evolve(state: EntityState | undefined, { name, data }: EntityEvent): EntityState {
  if (name === 'EntityCreated') {
    const { type, id, ...content } = data;
    return { type, id, incarnation: (state?.incarnation ?? 0) + 1, deleted: false, ...content };
  }
  if (!state) throw new Error(`An entity's stream cannot start with ${name}.`);
  switch (name) {
    case 'EntityChanged':
    case 'EntityReverted':
      return { ...state, ...patched(state, data) };
    case 'EntityDeleted':
    case 'EntityRestored':
      return { ...state, deleted: name === 'EntityDeleted' };
  }
}

function changed(before: EntityState | undefined, after: EntityState): string[] {
  const { sourceLocale, fields, attributes } = difference(before ?? NOTHING, after);
  return [
    ...((before?.deleted ?? false) === after.deleted ? [] : ['deleted']),
    ...(sourceLocale ? ['sourceLocale'] : []),
    ...Object.keys(fields).map((name) => `fields.${name}`),
    ...Object.keys(attributes).map((name) => `attributes.${name}`),
  ];
}

export function decideEntity(
  type: TypeState,
  command: EntityCommand,
  { state, version }: Versioned<EntityState>,
): Decision<EntityEvent> {
  const { id, expected } = command;
  if (command.do === 'restore' && state) {
    if (!state.deleted) throw new Problem('entity_not_deleted', `The ${type.type} ${quote(id)} is not deleted.`);
    checkVersion(expected, version, false);
    return { event: { name: 'EntityRestored', data: {} } };
  }
  if (!state || state.deleted || command.do === 'restore') {
    if (command.do !== 'put') throw entityNotFound(type.type, id);
    checkVersion(expected, version, false);
    const content = patched(NOTHING, command.content);
    const warnings = validateEntity(type, command.content, NOTHING, content);
    return { event: { name: 'EntityCreated', data: { type: type.type, id, ...content } }, created: true, warnings };
  }

  checkVersion(expected, version, true);
  switch (command.do) {
    case 'put':
    case 'patch': {
      const next = patched(command.do === 'put' ? undeclared(type, state) : state, command.content);
      const warnings = validateEntity(type, command.content, state, next);
      const data = difference(state, next);
      return { event: isNothing(data) ? undefined : { name: 'EntityChanged', data }, warnings };
    }
    case 'revert': {
      const { past, toVersion } = command;
      if (!past) throw new Problem('version_not_found', `There is no version ${toVersion}: the latest is ${version}.`);
      const data = difference(state, past);
      // Names that the type has dropped since come back unchecked, as they were stored.
      const warnings = validateEntity(type, data, undeclared(type, past), past);
      return {
        event: isNothing(data) ? undefined : { name: 'EntityReverted', data: { ...data, toVersion } },
        warnings,
      };
    }
    case 'delete':
      if (command.referrers) throw stillReferenced(state, command.referrers);
      return { event: { name: 'EntityDeleted', data: {} } };
  }
}

const NOTHING: Content = { sourceLocale: '', fields: {}, attributes: {} };

function patched(content: Content, patch: ContentPatch): Content {
  return {
    sourceLocale: patch.sourceLocale ?? content.sourceLocale,
    fields: applyPatch(content.fields, patch.fields),
    attributes: applyPatch(content.attributes, patch.attributes),
  };
}

function difference(before: Content, after: Content): ContentPatch {
  return {
    ...(before.sourceLocale !== after.sourceLocale && { sourceLocale: after.sourceLocale }),
    fields: diffRecords(before.fields, after.fields),
    attributes: diffRecords(before.attributes, after.attributes),
  };
}

function isNothing({ sourceLocale, fields, attributes }: ContentPatch): boolean {
  return sourceLocale === undefined && isEmpty(fields) && isEmpty(attributes);
}

/** What is stored under names that the type no longer has. Replacing an entity keeps it, for when they come back. */
function undeclared(type: TypeState, { sourceLocale, fields, attributes }: Content): Content {
  const outside = <T>(values: Record<string, T>, declared: object): Record<string, T> =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !Object.hasOwn(declared, name)));
  return { sourceLocale, fields: outside(fields, type.fields), attributes: outside(attributes, type.attributes) };
}

function stillReferenced({ type, id }: EntityState, referrers: Referrer[]): Problem {
  const some = referrers.slice(0, 3).map((referrer) => `${referrer.type} ${quote(referrer.id)}`);
  const by = (some.join(', ') || 'entities of other types') + (referrers.length > some.length ? ' and more' : '');
  return new Problem(
    'entity_referenced',
    `The ${type} ${quote(id)} is referred to by ${by}. Add ?force=true to delete it anyway.`,
    { referrers },
  );
}

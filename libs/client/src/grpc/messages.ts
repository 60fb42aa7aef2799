import { type ServiceError, status } from '@grpc/grpc-js';
import { Problem, type ProblemBody, type ProblemCode } from '#contracts/problem';
import { mapValues, own } from '#contracts/records';
import type { ItemQuery, ViewItem } from '../api-types.js';
import { toError, unavailable } from '../errors.js';

export interface ItemMessage {
  id: string;
  version: number;
  attributes: Record<string, { numberValue?: number; stringValue?: string; boolValue?: boolean }>;
  fields: ViewItem['fields'];
  expanded: Record<string, ItemMessage>;
}

export function namesOf(names: string | string[] | undefined): string[] {
  const listed = [names ?? []].flat().flatMap((name) => name.split(','));
  return listed.map((name) => name.trim()).filter(Boolean);
}

export function toRequest(type: string, { locale, fields, expand }: ItemQuery): object {
  return { type, locale: String(locale ?? ''), fields: namesOf(fields), expand: namesOf(expand) };
}

/** A protobuf map cannot hold `null`. It is put back for the names that the query gave. */
export function toItem({ id, version, attributes, fields, expanded }: ItemMessage, query: ItemQuery = {}): ViewItem {
  const expansions = namesOf(query.expand).map((name) => {
    const target = own(expanded, name);
    return [name, target ? toItem(target) : null] as const;
  });
  return {
    id,
    version,
    attributes: mapValues(attributes, (value) => value.numberValue ?? value.stringValue ?? value.boolValue ?? ''),
    fields: { ...Object.fromEntries(namesOf(query.fields).map((name) => [name, null])), ...fields },
    ...(expansions.length > 0 && { expanded: Object.fromEntries(expansions) }),
  };
}

const CODE_OF_STATUS: Partial<Record<status, ProblemCode>> = {
  [status.UNAUTHENTICATED]: 'unauthenticated',
  [status.PERMISSION_DENIED]: 'forbidden',
  [status.UNIMPLEMENTED]: 'route_not_found',
  [status.RESOURCE_EXHAUSTED]: 'too_large',
};

export function toProblem({ metadata, code, details, message }: ServiceError, address: string): Problem {
  const [body] = metadata?.get('phrasebook-problem-bin') ?? [];
  if (body) return toError(JSON.parse(body.toString()) as ProblemBody);
  const known = CODE_OF_STATUS[code];
  return known ? new Problem(known, details) : unavailable(`Phrasebook cannot be reached at ${address}: ${message}`);
}

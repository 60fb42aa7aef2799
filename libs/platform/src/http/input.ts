import type { FastifyRequest } from 'fastify';
import {
  authorize,
  Filter,
  FILTER_OPERATORS,
  invalid,
  LIMITS,
  parse,
  parseBatch,
  Problem,
  type Route,
  type Scope,
  tryParse,
} from '#contracts';

type Query = Record<string, string | string[]>;

/** Validates a request against its route, and checks that the caller may make it. */
export function parseInput(route: Route, request: FastifyRequest): object {
  checkEncoding(request.url);
  const params = route.params && parse(route.params, request.params);
  const query = route.query && parse(route.query, request.query);
  if (route.permission !== 'public') {
    const [inPath, inQuery] = [params, query] as ((Scope & { asOf?: Date }) | undefined)[];
    const scope = { type: inPath?.type ?? inQuery?.type, locale: inPath?.locale ?? inQuery?.locale };
    authorize(request.caller, route.permission, scope);
    // The past is history, by whichever route it is asked for.
    if (inQuery?.asOf) authorize(request.caller, 'translate');
  }

  const schema = route.body ?? route.item;
  if (schema && request.body === undefined && !route.body?.safeParse(undefined).success) {
    throw new Problem('unreadable', 'This request needs a JSON body.');
  }
  return {
    params,
    query: route.filters ? Object.assign(query ?? {}, { filters: parseFilters(request.query as Query) }) : query,
    body: route.body && parse(route.body, request.body),
    items: route.item && parseBatch(route.item, request.body),
  };
}

/** The query parser keeps bytes that are not UTF-8 as their percent codes, which would be searched for as text. */
function checkEncoding(url: string): void {
  try {
    for (const codes of url.match(/(%[\da-f]{2})+/gi) ?? []) decodeURIComponent(codes);
  } catch {
    throw new Problem('unreadable', 'The query is not percent-encoded UTF-8.');
  }
}

function parseFilters(query: Query): Filter[] {
  const keys = Object.keys(query).filter((key) => key.startsWith('filter'));
  if (keys.length > LIMITS.filters)
    throw invalid([{ path: 'filter', message: `has more than ${LIMITS.filters} conditions` }]);
  return keys.map((key) => {
    const refuse = (message: string): never => {
      throw invalid([{ path: key, message }]);
    };
    const [, name, operator = 'eq'] =
      /^filter\[([^\]]*)\](?:\[([^\]]+)\])?(?:\[\])?$/.exec(key) ??
      refuse(`expected filter[name][operator], with one of ${FILTER_OPERATORS.join(', ')}`);
    const given = query[key] ?? [];
    // To match a value that holds a comma, repeat the parameter.
    const values = operator === 'in' && typeof given === 'string' ? given.split(',') : [given].flat();
    if (operator !== 'in' && values.length > 1)
      refuse('is given more than once; use "in" to match one of several values');
    const filter = tryParse(Filter, { name, operator, values });
    return filter instanceof Problem ? refuse(filter.message) : filter;
  });
}

import type { Statement } from '../views/page-query.js';
import { Parameters } from '../views/parameters.js';
import type { MemoryScope, Probe } from './memory-scope.js';

/** How many uses of one source text are read. The most frequent translation among them is the best. */
const MAX_EXACT = 25;
/** How many entities of one view are ranked, and how many texts are then scored. */
const MAX_ALIKE = 1000;
const MAX_RANKED = 100;

const COLUMNS = `
  found.type, found.id, text.key as field, text.value ->> 'value' as target,
  text.value ->> 'source' as source, text.value ->> 'sourceDigest' as digest`;

const TEXTS = `jsonb_each(found.state::jsonb -> 'fields') as text`;

const isUsable = (from: string): string => `
  text.value ->> 'value' <> '' and text.value ->> 'sourceLocale' = any(${from})
  and (select state::jsonb @> jsonb_build_object('deleted', false, 'incarnation', found.state::jsonb -> 'incarnation')
       from entities where type = found.type and id = found.id)`;

/**
 * The live translations that were made from exactly the source texts with these digests. "offset 0" has the subquery
 * planned by itself: under the limit, the planner would scan the table in the hope of an early match.
 */
export function exactQuery({ types, from, to }: MemoryScope, digests: string[]): Statement {
  const text = `
    select pair.* from unnest($1::text[]) as wanted (digest), lateral (
      select ${COLUMNS}
      from (
        select type, id, state from translations
        where string_to_array(memory_keys, ',') && array(select tag || ' ' || wanted.digest from unnest($2::text[]) as tag)
        offset 0
      ) as found, ${TEXTS}
      where found.type = any($3) and text.value ->> 'sourceDigest' = wanted.digest and ${isUsable('$4')}
      limit ${MAX_EXACT}
    ) as pair`;
  return { text, values: [digests, to, types, from] };
}

/**
 * The live translations of entities whose source text has a stretch like the probe's, the likeliest first. The source
 * views' trigram indexes find them, so fuzzy matching costs a write nothing.
 */
export function fuzzyQuery({ from, to }: MemoryScope, probes: Probe[], wanted: string, trigrams: string): Statement {
  const parameters = new Parameters();
  const alike = probes.map(
    ({ view, searched }) => `(
      select ${parameters.add(view.definition.type)}::text as type, id from ${view.table}
      where search operator(${trigrams}.%>) ${parameters.add(searched)} limit ${MAX_ALIKE})`,
  );
  const source = `text.value ->> 'source'`;
  const given = `${parameters.add(wanted)}::text`;
  const text = `
    select ${COLUMNS}
    from (${alike.join(' union ')}) as alike, lateral (
      select type, id, state from translations
      where type = alike.type and id = alike.id and locale = any(${parameters.add(to)}) offset 0
    ) as found, ${TEXTS}
    where length(${source}) between length(${given}) / 4 and length(${given}) * 4 and ${isUsable(parameters.add(from))}
    order by ${trigrams}.similarity(left(${source}, 500), left(${given}, 500)) desc, 1, 2, 3
    limit ${MAX_RANKED}`;
  return { text, values: parameters.values };
}

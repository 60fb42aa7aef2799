import { parentOf } from './parent.js';
import { likelyTag } from './tag.js';

/** The part of the locale settings that decides fallback. All tags are canonical. */
export interface ChainSettings {
  readonly default: string;
  readonly locales: Readonly<Record<string, { readonly fallbacks?: readonly string[] | undefined }>>;
}

/** A locale, then what it falls back to, depth first. The chain ends here for a field with `"fallback": false`. */
export function ownChain(locale: string, settings: ChainSettings): string[] {
  const chain = new Set<string>();
  const visit = (tag: string | undefined): void => {
    if (tag === undefined || chain.has(tag)) return;
    chain.add(tag);
    for (const next of settings.locales[tag]?.fallbacks ?? [parentOf(tag)]) visit(next);
  };
  visit(locale);
  return [...chain];
}

/** The whole chain but for its last step, which differs by entity: the source locale. */
export function chainOf(locale: string, settings: ChainSettings): string[] {
  return [...new Set([...ownChain(locale, settings), settings.default])];
}

/**
 * The available tags that a chain reaches, best first. Each step takes its exact tag, then the tags with the same
 * likely subtags in alphabetical order, so the result does not depend on the order of `available`.
 */
export function matchChain(chain: readonly string[], available: readonly string[]): string[] {
  const matches = new Set<string>();
  for (const step of chain) {
    if (available.includes(step)) matches.add(step);
    const likely = likelyTag(step);
    for (const tag of available.filter((other) => likelyTag(other) === likely).sort()) matches.add(tag);
  }
  return [...matches];
}

/** A loop in the configured fallbacks, with its first tag repeated at the end. */
export function findCycle({ locales }: ChainSettings): string[] | undefined {
  const cleared = new Set<string>();
  const search = (tags: readonly string[], path: string[]): string[] | undefined => {
    for (const tag of tags) {
      if (path.includes(tag)) return [...path.slice(path.indexOf(tag)), tag];
      const cycle = cleared.has(tag) ? undefined : search(locales[tag]?.fallbacks ?? [], [...path, tag]);
      if (cycle) return cycle;
      cleared.add(tag);
    }
    return undefined;
  };
  return search(Object.keys(locales), []);
}

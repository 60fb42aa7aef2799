import { type ChainSettings, matchChain, ownChain } from './chain.js';
import { canonicalTag } from './tag.js';

const MAX_RANGES = 16;

/** The tags of an `Accept-Language` header, most wanted first. Unreadable and refused (`q=0`) ones are left out. */
export function parseAcceptLanguage(header: string): string[] {
  return header
    .split(',', MAX_RANGES)
    .flatMap((range) => {
      const tag = canonicalTag(range.split(';')[0] ?? '');
      const weight = Number(/;\s*q\s*=([^;]*)/i.exec(range)?.[1] ?? 1);
      return tag && weight > 0 ? [{ tag, weight }] : [];
    })
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}

/** The available locale that serves a reader best. Every wanted tag's own chain comes before the default locale. */
export function negotiate(
  wanted: readonly string[],
  available: readonly string[],
  settings: ChainSettings,
): string | undefined {
  return matchChain([...wanted.flatMap((tag) => ownChain(tag, settings)), settings.default], available)[0];
}

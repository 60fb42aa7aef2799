import { LANES, type Source } from './changes.js';
import { Problem, quote } from './problem.js';

/**
 * A position for some lanes, keyed by a letter: `a` to `q` for the lanes of entities, `A` to `Q` for those of
 * translations. It says which writes a reader must see, or how far the views have come.
 */
export type Positions = Readonly<Record<string, number>>;

const FORMAT = '1';
const ENTRY = /^([a-qA-Q])([\da-z]{1,10})$/;

export function laneKey(source: Source, lane: number): string {
  return String.fromCharCode((source === 'entities' ? 'a' : 'A').charCodeAt(0) + lane);
}

export const LANE_KEYS: readonly string[] = (['entities', 'translations'] as const).flatMap((source) =>
  Array.from({ length: LANES }, (_, lane) => laneKey(source, lane)),
);

export function mergePositions(all: Iterable<Positions>): Positions {
  const merged: Record<string, number> = {};
  for (const positions of all) {
    for (const [lane, position] of Object.entries(positions)) merged[lane] = Math.max(merged[lane] ?? 0, position);
  }
  return merged;
}

export function hasReached(progress: Positions, wanted: Positions): boolean {
  return Object.entries(wanted).every(([lane, position]) => (progress[lane] ?? 0) >= position);
}

/** A consistency token, such as `1.a2.c9ix`. */
export function formatToken(positions: Positions): string {
  const entries = Object.entries(positions).map(([lane, position]) => lane + position.toString(36));
  return [FORMAT, ...entries.sort()].join('.');
}

/** Reads one token, or several separated by commas. */
export function parseTokens(header: string): Positions {
  const tokens = header.split(',').map((token) => token.trim());
  return mergePositions(tokens.filter(Boolean).flatMap(parseToken));
}

/** One token that stands for all of the given ones, and is no longer than the token of a full batch. */
export function mergeTokens(tokens: readonly string[]): string {
  return formatToken(parseTokens(tokens.join(',')));
}

function parseToken(token: string): Positions[] {
  const refuse = (): never => {
    throw new Problem('invalid_token', `${quote(token)} is not a consistency token. Send it as a write returned it.`);
  };
  const [format, ...entries] = token.split('.');
  if (format !== FORMAT) refuse();
  return entries.map((entry) => {
    const [, lane = '', position = ''] = ENTRY.exec(entry) ?? refuse();
    return { [lane]: parseInt(position, 36) };
  });
}

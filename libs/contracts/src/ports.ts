// What the two write services ask of each other: a function call in one process, and gRPC between processes.
// Arguments and results are plain JSON. A service that cannot be reached is the Problem `unavailable`.
import type { EntityState, TypeState } from './state.js';
import type { Positions } from './token.js';

export interface Sources {
  /** `null` for an unknown type. */
  type: TypeState | null;
  /** Those of the entities that were ever created, deleted ones too. */
  entities: EntityState[];
  /** Covers the type and these entities. A translation can only be shown once they are. */
  positions: Positions;
}

export interface FormerText {
  id: string;
  field: string;
  sourceDigest: string;
}

/** Served by entities. */
export abstract class SourceReader {
  abstract read(type: string, ids: string[]): Promise<Sources>;
  /** The earlier source text that each digest names, in order, or `null` if the field never had it. */
  abstract findFormer(type: string, wanted: FormerText[]): Promise<(string | null)[]>;
}

/** Served by translations. */
export abstract class LocaleRegistry {
  abstract defaultLocale(): Promise<string>;
  /** Counts locales against the installation's limit, and returns those for which there is no room. */
  abstract admit(locales: string[]): Promise<string[]>;
}

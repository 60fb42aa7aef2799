const KiB = 1024;
const MiB = 1024 * KiB;

export const LIMITS = {
  /** In characters (code points), like every length here that is not in bytes. */
  idLength: 200,
  nameLength: 64,
  fields: 100,
  attributes: 100,
  indexes: 16,
  sortKeys: 6,
  locales: 200,
  /** The text and attributes of one entity, or the text and drafts of one translation, as UTF-8 JSON. */
  resourceBytes: 512 * KiB,
  batchItems: 1000,
  bodyBytes: 16 * MiB,
  pageItems: 500,
  lookupIds: 1000,
  searchLength: 500,
  filters: 20,
  fileBytes: 256 * MiB,
  /** How long a read waits for the writes that its consistency token names. */
  tokenWaitMs: 30_000,
} as const;

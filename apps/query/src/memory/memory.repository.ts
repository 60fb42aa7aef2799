import { Injectable } from '@nestjs/common';
import { Database } from '#platform';
import { exactQuery, fuzzyQuery } from './memory-query.js';
import type { MemoryScope, Probe } from './memory-scope.js';

/** A live translation, with the source text that it was made from. */
export interface Pair {
  type: string;
  id: string;
  field: string;
  target: string;
  /** `null` where only its digest was kept. */
  source: string | null;
  digest: string;
}

// The planner takes word similarity for cheap, and would compute it for every row.
const PREPARE = `
  select extnamespace::regnamespace::text as schema,
         set_config('pg_trgm.word_similarity_threshold', $1, true), set_config('enable_seqscan', 'off', true)
  from pg_extension where extname = 'pg_trgm'`;

@Injectable()
export class MemoryRepository {
  constructor(private readonly database: Database) {}

  exact(scope: MemoryScope, digests: string[]): Promise<Pair[]> {
    const { text, values } = exactQuery(scope, digests);
    return this.database.query(text, values);
  }

  /** `threshold` is the share of a probe's trigrams that an entity must have. */
  async alike(scope: MemoryScope, probes: Probe[], wanted: string, threshold: number): Promise<Pair[]> {
    if (probes.length === 0) return [];
    return this.database.transaction(async (sql) => {
      const [extension] = await sql.query<{ schema: string }>(PREPARE, [threshold]);
      const { text, values } = fuzzyQuery(scope, probes, wanted, extension!.schema);
      return sql.query(text, values);
    });
  }
}

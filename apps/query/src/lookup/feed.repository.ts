import { Injectable } from '@nestjs/common';
import { Database } from '#platform';

/** What one commit of the projector changed in one type. */
export interface FeedEntry {
  type: string;
  locales: string[];
  /** `null` if any row of these views may have changed. */
  ids: string[] | null;
}

// One statement, so that nothing is trimmed between the two looks.
const READ = `
  select (select min(tick) from feed) as oldest,
         array(select row_to_json(feed) from feed where tick > $1 and tick <= $2 order by tick) as entries`;

@Injectable()
export class FeedRepository {
  constructor(private readonly database: Database) {}

  /**
   * `undefined` if some of it may have been trimmed away. A tick that changed no view has no entry, so that can be
   * ruled out only while the feed still reaches back to the start.
   */
  async between(after: number, through: number): Promise<FeedEntry[] | undefined> {
    const [feed] = await this.database.prepared<{ oldest: number | null; entries: FeedEntry[] }>(READ, [
      after,
      through,
    ]);
    return feed?.oldest && feed.oldest <= after + 1 ? feed.entries : undefined;
  }
}

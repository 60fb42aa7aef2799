import { Injectable } from '@nestjs/common';
import { type Referrer, type ReferrerPage, streams, Text, typeNotFound } from '#contracts';
import { decodeCursor, encodeCursor } from '#contracts/cursor';
import { z } from 'zod';
import { Database } from '#platform';
import { TypeService } from '../type/type.service.js';

const After = z.tuple([Text, Text, Text]);

// An entity that refers only to itself can be deleted, so it is not its own referrer.
const REFERRERS = `
  select * from (
    select link.type collate "C" as type, link.attribute collate "C" as attribute, (state ->> 'id') collate "C" as id
    from json_to_recordset($1) as link (type text, attribute text), streams
    where lane > 0 and (state -> 'attributes')::jsonb @> jsonb_build_object(link.attribute, $2::text)
      and starts_with(stream, 'entity/' || link.type || '/') and stream <> $3 and not (state ->> 'deleted')::boolean
  ) as referrers
  where (type, attribute, id) > ($4, $5, $6)
  order by type, attribute, id limit $7`;

@Injectable()
export class ReferenceRepository {
  constructor(
    private readonly database: Database,
    private readonly types: TypeService,
  ) {}

  /** The live entities that refer to one, which need not exist. `among` narrows the types that are looked at. */
  async find(
    { type, id }: { type: string; id: string },
    { limit, cursor }: { limit: number; cursor?: string | undefined },
    among: (type: string) => boolean = () => true,
  ): Promise<ReferrerPage> {
    const after = cursor ? decodeCursor(cursor, After) : ['', '', ''];
    const types = await this.types.list();
    if (!types.some((known) => known.type === type)) throw typeNotFound(type);
    const links = types
      .filter((from) => among(from.type))
      .flatMap((from) =>
        Object.entries(from.attributes)
          .filter(([, options]) => options.type === 'reference' && options.to === type)
          .map(([attribute]) => ({ type: from.type, attribute })),
      );
    if (links.length === 0) return { items: [], nextCursor: null };

    const found = await this.database.query<Referrer>(REFERRERS, [
      JSON.stringify(links),
      id,
      streams.entity(type, id).name,
      ...after,
      limit + 1,
    ]);
    const last = found.length > limit ? found[limit - 1] : undefined;
    return {
      items: found.slice(0, limit),
      nextCursor: last ? encodeCursor([last.type, last.attribute, last.id]) : null,
    };
  }
}

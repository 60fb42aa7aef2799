import {
  entityNotFound,
  type EntityState,
  type FormerText,
  type Positions,
  type SourceReader,
  type TextEdit,
  typeNotFound,
  type TypeState,
} from '#contracts';
import { currentDigest, type Subject } from './edit-texts.js';

export interface Wanted {
  id: string;
  /** The edits to come. Those with an old digest need the source text that it names. */
  edits?: Record<string, TextEdit> | undefined;
}

/** Some entities of one type, as the entities service had them a moment ago. */
export class Subjects {
  private constructor(
    readonly type: TypeState,
    readonly positions: Positions,
    private readonly entities: Map<string, EntityState>,
    private readonly formerTexts: Map<string, string | null | undefined>,
  ) {}

  static async load(reader: SourceReader, typeName: string, wanted: Wanted[]): Promise<Subjects> {
    const { type, entities, positions } = await reader.read(typeName, [...new Set(wanted.map(({ id }) => id))]);
    if (!type) throw typeNotFound(typeName);
    const live = new Map(entities.filter(({ deleted }) => !deleted).map((entity) => [entity.id, entity]));

    const former = wanted.flatMap(({ id, edits = {} }) =>
      Object.entries(edits).flatMap(([field, { sourceDigest }]) => {
        const entity = live.get(id);
        return entity && sourceDigest && sourceDigest !== currentDigest({ entity }, field)
          ? [{ id, field, sourceDigest }]
          : [];
      }),
    );
    const texts = former.length > 0 ? await reader.findFormer(typeName, former) : [];
    return new Subjects(type, positions, live, new Map(former.map((key, index) => [keyOf(key), texts[index]])));
  }

  find(id: string): EntityState | undefined {
    return this.entities.get(id);
  }

  entity(id: string): EntityState {
    const entity = this.find(id);
    if (!entity) throw entityNotFound(this.type.type, id);
    return entity;
  }

  subject(id: string, locale: string): Subject {
    const formerText = (field: string, sourceDigest: string): string | undefined =>
      this.formerTexts.get(keyOf({ id, field, sourceDigest })) ?? undefined;
    return { type: this.type, entity: this.entity(id), locale, formerText };
  }
}

function keyOf({ id, field, sourceDigest }: FormerText): string {
  return `${field}/${sourceDigest}/${id}`;
}

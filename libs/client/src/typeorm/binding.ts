import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { TypeDefinition } from '../api-types.js';
import { type Column, qualified, sqlTypeOf, type ValueKind } from './columns.js';
import type { FieldOptions } from './declaration.js';

export interface Field {
  name: string;
  column: Column;
  options: FieldOptions;
}

export interface Attribute {
  name: string;
  column: Column;
  /** `isSet` is true for any value but null. */
  kind: ValueKind | 'isSet';
}

/** A primary key, as PostgreSQL writes its columns in JSON. */
export type Key = string[];

/** A soft-deleted row stays in Phrasebook with this attribute set, so that it keeps its translations. */
export const SOFT_DELETED = 'softDeleted';
/** In single-table inheritance, the attribute that holds the discriminator. */
export const SUBTYPE = 'subtype';

/** Ties a table to a type in Phrasebook. */
export class Binding {
  readonly table: string;
  readonly keys: Column[];

  constructor(
    readonly metadata: EntityMetadata,
    readonly type: string,
    readonly fields: Field[],
    readonly attributes: Attribute[],
    private readonly indexes: string[][] | undefined,
  ) {
    this.table = qualified(metadata.schema, metadata.tableName);
    this.keys = metadata.primaryColumns;
  }

  get definition(): Required<Pick<TypeDefinition, 'fields' | 'attributes'>> & TypeDefinition {
    const attributes = this.attributes.map(({ name, kind }) => [name, { type: kind === 'isSet' ? 'boolean' : kind }]);
    return {
      fields: Object.fromEntries(this.fields.map(({ name, options }) => [name, options])),
      attributes: Object.fromEntries(attributes),
      ...(this.indexes && { indexes: this.indexes }),
    };
  }

  /** `undefined` if the key was not selected. */
  keyOf(entity: ObjectLiteral): Key | undefined {
    const key = this.keys.map((column) => {
      const value: unknown = column.getEntityValue(entity);
      if (value === undefined || value === null) return undefined;
      if (typeof value === 'boolean') return String(value);
      const text = String(this.metadata.dataSource.driver.preparePersistentValue(value, column));
      return sqlTypeOf(column) === 'uuid' ? text.toLowerCase() : text;
    });
    return key.every((part) => part !== undefined) ? key : undefined;
  }

  /** Ids are stored in Phrasebook, so this form cannot change: a key as it is, or its parts joined by colons. */
  idOf(key: Key): string {
    return key.length === 1 ? key[0]! : key.map((part) => part.replace(/[%:]/g, encodeURIComponent)).join(':');
  }

  /** `undefined` for an id that no row can have. */
  keyOfId(id: string): Key | undefined {
    const key =
      this.keys.length === 1 ? [id] : id.split(':').map((part) => part.replace(/%25|%3A/g, decodeURIComponent));
    return key.length === this.keys.length ? key : undefined;
  }
}

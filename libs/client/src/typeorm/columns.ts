import type { EntityMetadata } from 'typeorm';

export type Column = EntityMetadata['columns'][number];
export type ValueKind = 'string' | 'number' | 'boolean' | 'date';

const TEXT = /^(character varying|character|text|citext)$/;
const WHOLE_NUMBER = /^(smallint|integer|bigint)$/;

export function sqlTypeOf(column: Column): string {
  const type = column.entityMetadata.dataSource.driver.normalizeType(column);
  return column.isArray ? `${type}[]` : type;
}

export function isText(column: Column): boolean {
  return TEXT.test(sqlTypeOf(column));
}

/** Whether JavaScript and PostgreSQL write the column's values as the same text, which an id is made of. */
export function canBeKey(column: Column): boolean {
  return (
    isText(column) ||
    WHOLE_NUMBER.test(sqlTypeOf(column)) ||
    /^(uuid|enum|date|boolean|numeric)$/.test(sqlTypeOf(column))
  );
}

export function kindOf(column: Column): ValueKind | undefined {
  const type = sqlTypeOf(column);
  if (isText(column) || /^(uuid|enum)$/.test(type)) return 'string';
  if (WHOLE_NUMBER.test(type) || /^(numeric|real|double precision)$/.test(type)) return 'number';
  if (/^(date|timestamp with(out)? time zone)$/.test(type)) return 'date';
  return type === 'boolean' ? 'boolean' : undefined;
}

/** Names in Phrasebook start with a letter, so the private `_name` is the field `name`. */
export function nameOf(propertyPath: string): string {
  return propertyPath.replace(/(^|\.)[_$]+/g, '$1');
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, '$&$&')}'`;
}

export function qualified(schema: string | undefined, name: string): string {
  return [schema ?? [], name].flat().map(identifier).join('.');
}

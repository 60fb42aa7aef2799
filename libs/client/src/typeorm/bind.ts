import type { DataSource, EntityMetadata } from 'typeorm';
import { groupBy } from '#contracts/records';
import { type Attribute, Binding, type Field, SOFT_DELETED, SUBTYPE } from './binding.js';
import { canBeKey, type Column, isText, kindOf, nameOf, sqlTypeOf } from './columns.js';
import { type EntityDeclaration, fieldsOf, isAbout } from './declaration.js';

const NAME = /^[A-Za-z][\w.-]{0,63}$/;

/** The binding of each localized entity. Classes that share a table share one. Throws at a mistake in the set-up. */
export function bind(dataSource: DataSource, declarations: readonly EntityDeclaration[]): Map<EntityMetadata, Binding> {
  const tables = dataSource.entityMetadatas.filter(({ tableType }) => ['regular', 'entity-child'].includes(tableType));
  for (const declaration of declarations) {
    if (tables.some((metadata) => isAbout(declaration, metadata))) continue;
    const { entity } = declaration as { entity: { name?: string; options?: { name: string } } };
    throw new Error(`${entity.options?.name ?? entity.name ?? String(entity)} is not a table of this DataSource.`);
  }

  const bindings = new Map<EntityMetadata, Binding>();
  for (const family of groupBy(tables, ({ tablePath }) => tablePath).values()) {
    const binding = bindFamily(family, declarations);
    if (!binding) continue;
    const twin = [...bindings.values()].find(({ type }) => type === binding.type);
    if (twin)
      refuse(
        binding.metadata,
        `${twin.metadata.name} is the type ${binding.type} too. Give one of them another \`type\``,
      );
    for (const metadata of family) bindings.set(metadata, binding);
  }
  return bindings;
}

function bindFamily(family: EntityMetadata[], all: readonly EntityDeclaration[]): Binding | undefined {
  const root = family.find(({ tableType }) => tableType === 'regular') ?? family[0]!;
  const declarations = all.filter((declaration) => family.some((metadata) => isAbout(declaration, metadata)));
  const paths = Object.assign({}, ...family.map((metadata) => fieldsOf(metadata, all))) as ReturnType<typeof fieldsOf>;
  if (Object.keys(paths).length === 0) return declarations.length > 0 ? refuse(root, 'it has no `fields`') : undefined;

  const columnAt = (path: string): Column => {
    const [column, second] =
      family.map((metadata) => metadata.findColumnsWithPropertyPath(path)).find(([one]) => one) ?? [];
    return column && !second && !column.isVirtualProperty ? column : refuse(root, `${path} is not one of its columns`);
  };
  const fields = Object.entries(paths).map(([path, options]): Field => {
    const column = columnAt(path);
    if (!isText(column) || column.isPrimary || column.relationMetadata)
      refuse(root, `${path} must be a text column, and no key`);
    return { name: nameOf(path), column, options };
  });
  const attributes = [...new Set(declarations.flatMap(({ attributes = [] }) => attributes))].map((path): Attribute => {
    const column = columnAt(path);
    return {
      name: nameOf(path),
      column,
      kind: kindOf(column) ?? refuse(root, `${path} is a ${sqlTypeOf(column)}, which no attribute can hold`),
    };
  });
  if (root.deleteDateColumn) attributes.push({ name: SOFT_DELETED, column: root.deleteDateColumn, kind: 'isSet' });
  if (root.discriminatorColumn) attributes.push({ name: SUBTYPE, column: root.discriminatorColumn, kind: 'string' });

  const type = declarations.findLast(({ type }) => type)?.type ?? root.tableNameWithoutPrefix;
  const badName = [type, ...[...fields, ...attributes].map(({ name }) => name)].find((name) => !NAME.test(name));
  if (badName !== undefined)
    refuse(
      root,
      `${JSON.stringify(badName)} is not a name: up to 64 ASCII letters, digits, "_", "-" and ".", starting with a letter`,
    );
  const badKey = root.primaryColumns.find((column) => !canBeKey(column));
  if (badKey) refuse(root, `its key ${badKey.propertyPath} is a ${sqlTypeOf(badKey)}, of which no id can be made`);

  const indexes = declarations.flatMap(({ indexes = [] }) => indexes);
  return new Binding(root, type, fields, attributes, indexes.length > 0 ? indexes : undefined);
}

function refuse({ name }: EntityMetadata, reason: string): never {
  throw new Error(`${name} cannot be localized: ${reason}.`);
}

import { attributeMismatch, type AttributeValue, type Filter, invalid, quote } from '#contracts';
import { type KeyColumn, NEVER_CUT_BYTES, toKey } from '#read-model';
import type { ServedView } from '../catalog/catalog.js';
import type { Parameters } from './parameters.js';

const COMPARISONS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function searchConditions(view: ServedView, query: string | undefined, parameters: Parameters): string[] {
  return query ? view.patternsOf(query).map((pattern) => `search like ${parameters.add(pattern)}`) : [];
}

/** `eq`, `in` and `prefix` compare text exactly. The others follow the order of the view. `null` matches nothing. */
export function filterCondition(view: ServedView, filter: Filter, parameters: Parameters): string {
  const { name, operator, values } = filter;
  const refuse = (message: string): never => {
    throw invalid([{ path: `filter[${name}][${operator}]`, message }]);
  };
  if (name === 'id') return compare('id', operator, values, parameters);

  const column = view.columns.find((column) => column.name === name) ?? refuse(notAColumn(view, name));
  const { of, sqlType, missing, value } = column;
  if (sqlType === 'float8' && operator === 'prefix') refuse(`needs text, and ${name} is a ${of}`);
  const keys = values.map((text) => toKey(of, readValue(of, text, refuse)));
  const isExact = sqlType === 'text' && !(operator in COMPARISONS);
  if (!isExact) return `not ${missing} and ${compare(value, operator, keys, parameters)}`;

  // The key holds only the start of a long text. The item has all of it.
  if (values.some((text) => Buffer.byteLength(text) > NEVER_CUT_BYTES)) {
    const path = of === 'field' ? ['fields', name, 'value'] : ['attributes', name];
    return compare(`(item::json #>> ${parameters.add(path)})`, operator, values, parameters);
  }
  // Equality in the view's collation is what can use an index, but it holds some different texts equal.
  const indexed = operator === 'prefix' || of === 'reference' ? [] : [compare(value, operator, values, parameters)];
  return [`not ${missing}`, ...indexed, compare(`${value} collate "C"`, operator, values, parameters)].join(' and ');
}

export function notAColumn(view: ServedView, name: string): string {
  return `${quote(name)} is not a field or an attribute of the type ${view.definition.type}`;
}

function compare(
  column: string,
  operator: Filter['operator'],
  values: (string | number)[],
  parameters: Parameters,
): string {
  if (operator === 'in' && values.length > 1) return `${column} = any(${parameters.add(values)})`;
  const value = parameters.add(values[0]);
  if (operator === 'prefix') return `starts_with(${column}, ${value})`;
  return `${column} ${operator === 'eq' || operator === 'in' ? '=' : COMPARISONS[operator]} ${value}`;
}

function readValue(of: KeyColumn['of'], text: string, refuse: (message: string) => never): AttributeValue {
  if (of === 'field' || of === 'string' || of === 'reference') return text;
  let value: AttributeValue = text;
  if (of === 'number' && NUMBER.test(text)) value = Number(text);
  if (of === 'boolean' && (text === 'true' || text === 'false')) value = text === 'true';
  const mismatch = attributeMismatch(of, value);
  return mismatch ? refuse(`${mismatch}, but got ${quote(text)}`) : value;
}

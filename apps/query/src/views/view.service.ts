import { Injectable } from '@nestjs/common';
import {
  authorize,
  type Caller,
  entityNotFound,
  invalid,
  type ItemQuery,
  type ListQuery,
  may,
  own,
  parseAcceptLanguage,
  type Positions,
  quote,
  type ViewItem,
} from '#contracts';
import type { ServedView } from '../catalog/catalog.js';
import { type Moment, ReadState } from '../catalog/read-state.js';
import { type ItemJson, type Page, ViewRepository } from './view.repository.js';

/** Who is reading, over any transport. */
export interface Reader {
  caller: Caller;
  acceptLanguage?: string | undefined;
  positions?: Positions | undefined;
  /** Ends the wait for the views, as at a deadline. */
  signal?: AbortSignal | undefined;
}

export interface Found {
  locale: string;
  items: ItemJson[];
  missing: string[];
}

/** The views as one reader sees them at one moment. */
export interface Reading {
  moment: Moment;
  choose(type: string): ServedView;
}

@Injectable()
export class ViewService {
  constructor(
    private readonly state: ReadState,
    private readonly views: ViewRepository,
  ) {}

  list(type: string, query: ListQuery, reader: Reader): Promise<Page & { locale: string }> {
    return this.read(query, reader, (reading) => this.listIn(reading, type, query));
  }

  lookup(type: string, ids: string[], query: ItemQuery, reader: Reader): Promise<Found> {
    return this.read(query, reader, (reading) => this.lookupIn(reading, type, ids, query));
  }

  get(type: string, id: string, query: ItemQuery, reader: Reader): Promise<{ locale: string; item: ItemJson }> {
    return this.read(query, reader, (reading) => this.getIn(reading, type, id, query));
  }

  /** Runs `work` once the views show what the reader must see. */
  read<T>({ locale }: ItemQuery, reader: Reader, work: (reading: Reading) => Promise<T>): Promise<T> {
    const { caller, acceptLanguage = '', positions, signal } = reader;
    const wanted = locale
      ? [locale]
      : parseAcceptLanguage(acceptLanguage).filter((tag) => may(caller, 'read', { locale: tag }));
    const choose = ({ catalog }: Moment, type: string): ServedView => {
      // A caller who may read a locale may read what it falls back to.
      authorize(caller, 'read', { type, locale: wanted[0] ?? catalog.settings.default });
      return catalog.choose(type, wanted, positions);
    };
    return this.state.read(positions, (moment) => work({ moment, choose: (type) => choose(moment, type) }), signal);
  }

  async listIn(reading: Reading, type: string, query: ListQuery): Promise<Page & { locale: string }> {
    const view = reading.choose(type);
    const { items, nextCursor, total } = await this.views.page(view, query);
    return { locale: view.locale, items: await this.reshape(items, view, query, reading), nextCursor, total };
  }

  async getIn(
    reading: Reading,
    type: string,
    id: string,
    query: ItemQuery,
  ): Promise<{ locale: string; item: ItemJson }> {
    const { locale, items } = await this.lookupIn(reading, type, [id], query);
    if (!items[0]) throw entityNotFound(type, id);
    return { locale, item: items[0] };
  }

  async lookupIn(reading: Reading, type: string, ids: string[], query: ItemQuery): Promise<Found> {
    const view = reading.choose(type);
    const found = await this.views.byId(view, ids);
    const items = ids.flatMap((id) => found.get(id) ?? []);
    const missing = ids.filter((id) => !found.has(id));
    return { locale: view.locale, items: await this.reshape(items, view, query, reading), missing };
  }

  /** Applies `fields` and `expand`, with one lookup for each expanded attribute. */
  private async reshape(
    json: ItemJson[],
    view: ServedView,
    { fields, expand }: ItemQuery,
    { choose, moment: { catalog } }: Reading,
  ): Promise<ItemJson[]> {
    if (!fields?.length && !expand?.length) return json;
    const { type, attributes } = view.definition;
    const items = json.map((item) => JSON.parse(item) as ViewItem);

    if (fields?.length) {
      const unknown = fields.find((name) => !view.definition.fields.some((field) => field.name === name));
      if (unknown) throw invalid([{ path: 'fields', message: `${quote(unknown)} is not a field of the type ${type}` }]);
      for (const item of items)
        item.fields = Object.fromEntries(fields.map((name) => [name, own(item.fields, name) ?? null]));
    }
    for (const name of new Set(expand)) {
      const attribute = attributes.find((attribute) => attribute.name === name);
      if (attribute?.type !== 'reference')
        throw invalid([{ path: 'expand', message: `${quote(name)} is not a reference of the type ${type}` }]);
      const idOf = (item: ViewItem): string => String(own(item.attributes, name) ?? '');
      const targets = catalog.types.has(attribute.to)
        ? await this.views.byId(choose(attribute.to), items.map(idOf))
        : undefined;
      for (const item of items) {
        item.expanded = { ...item.expanded, [name]: JSON.parse(targets?.get(idOf(item)) ?? 'null') as ViewItem | null };
      }
    }
    return items.map((item) => JSON.stringify(item));
  }
}

import { type Api, ok } from './api.js';

/** Every item of a work list, page by page. */
export async function workItems(api: Api, type: string, query: object): Promise<any[]> {
  const items: any[] = [];
  let cursor;
  do {
    const page = ok(await api.get(`/v1/worklist/${type}`, { limit: 500, ...query, cursor }));
    items.push(...page.items);
    cursor = page.nextCursor;
  } while (cursor);
  return items;
}

export const draft = (value: string) => ({ value, draft: true });

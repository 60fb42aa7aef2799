import { SuggestionQuery, Suggestions } from '../schemas/memory.js';
import { ItemQuery, ListQuery, LookupAnswer, LookupInput, ViewItem, ViewPage } from '../schemas/view.js';
import { Coverage, CoverageQuery, Worklist, WorklistQuery } from '../schemas/work.js';
import { EntityParams, TypeParams } from './params.js';
import type { Route } from './route.js';

const read = { method: 'GET', permission: 'read', kind: 'projected' } as const;

export const viewRoutes = {
  listView: {
    ...read,
    path: '/v1/views/{type}',
    summary: "List entities in a reader's language",
    description:
      'Filter with `filter[name][operator]=value`. The operators are `eq`, `in`, `gt`, `gte`, `lt`, `lte` and `prefix`.',
    params: TypeParams,
    query: ListQuery,
    filters: true,
    response: ViewPage,
  },
  getViewItem: {
    ...read,
    path: '/v1/views/{type}/{id}',
    summary: "Read one entity in a reader's language",
    params: EntityParams,
    query: ItemQuery,
    response: ViewItem,
  },
  lookupView: {
    ...read,
    method: 'POST',
    path: '/v1/views/{type}/lookup',
    summary: 'Read many entities by id, in the order asked',
    params: TypeParams,
    query: ItemQuery,
    body: LookupInput,
    response: LookupAnswer,
  },
  getWorklist: {
    ...read,
    path: '/v1/worklist/{type}',
    summary: 'List source text beside its translation',
    permission: 'translate',
    params: TypeParams,
    query: WorklistQuery,
    response: Worklist,
  },
  getCoverage: {
    ...read,
    path: '/v1/coverage',
    summary: 'Count missing, stale, draft and done fields',
    query: CoverageQuery,
    response: Coverage,
  },
  getSuggestions: {
    ...read,
    path: '/v1/suggestions',
    summary: 'Search the translation memory',
    permission: 'translate',
    query: SuggestionQuery,
    response: Suggestions,
  },
} as const satisfies Record<string, Route>;

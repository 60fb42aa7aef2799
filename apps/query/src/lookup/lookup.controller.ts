import { Controller } from '@nestjs/common';
import { authorize } from '#contracts';
import { Answers, type RpcCall, rpcs } from '#platform';
import { ViewService } from '../views/view.service.js';
import { ChangeFeed } from './change-feed.js';
import { type Item, presentItem } from './present-item.js';
import { BatchGetRequest, GetRequest, ListRequest, parseRequest, readerOf, WatchRequest } from './requests.js';
import type { Notice } from './watcher.js';

@Controller()
export class LookupController {
  constructor(
    private readonly views: ViewService,
    private readonly feed: ChangeFeed,
  ) {}

  @Answers(rpcs.get)
  async get(request: object, call: RpcCall): Promise<Item> {
    const query = parseRequest(GetRequest, request);
    const { locale, item } = await this.views.get(query.type, query.id, query, readerOf(query, call));
    call.sendHeader('content-language', locale);
    return presentItem(item);
  }

  @Answers(rpcs.batchGet)
  async batchGet(request: object, call: RpcCall): Promise<{ items: Item[] }> {
    const query = parseRequest(BatchGetRequest, request);
    const found = await this.views.lookup(query.type, query.ids, query, readerOf(query, call));
    return { ...found, items: found.items.map(presentItem) };
  }

  @Answers(rpcs.list)
  async list(request: object, call: RpcCall): Promise<{ items: Item[] }> {
    const query = parseRequest(ListRequest, request);
    const page = await this.views.list(query.type, query, readerOf(query, call));
    return { ...page, items: page.items.map(presentItem) };
  }

  @Answers(rpcs.watch)
  watch(request: object, { caller, signal }: RpcCall): AsyncIterable<Notice> {
    const scope = parseRequest(WatchRequest, request);
    authorize(caller, 'read', scope);
    return this.feed.watch({ ...scope, caller }, signal);
  }
}

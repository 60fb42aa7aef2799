import { Controller } from '@nestjs/common';
import { authorize } from '#contracts';
import { Answers, type Encoded, type RpcCall, rpcs } from '#platform';
import { ViewService } from '../views/view.service.js';
import { ChangeFeed } from './change-feed.js';
import { encodeItem, withEncodedItems } from './encode-items.js';
import { BatchGetRequest, GetRequest, ListRequest, parseRequest, readerOf, WatchRequest } from './requests.js';
import type { Notice } from './watcher.js';

@Controller()
export class LookupController {
  constructor(
    private readonly views: ViewService,
    private readonly feed: ChangeFeed,
  ) {}

  @Answers(rpcs.get)
  async get(request: object, call: RpcCall): Promise<Encoded> {
    const query = parseRequest(GetRequest, request);
    const { locale, item } = await this.views.get(query.type, query.id, query, readerOf(query, call));
    call.sendHeader('content-language', locale);
    return encodeItem(item);
  }

  @Answers(rpcs.batchGet)
  async batchGet(request: object, call: RpcCall): Promise<Encoded> {
    const query = parseRequest(BatchGetRequest, request);
    return withEncodedItems(await this.views.lookup(query.type, query.ids, query, readerOf(query, call)));
  }

  @Answers(rpcs.list)
  async list(request: object, call: RpcCall): Promise<Encoded> {
    const query = parseRequest(ListRequest, request);
    return withEncodedItems(await this.views.list(query.type, query, readerOf(query, call)));
  }

  @Answers(rpcs.watch)
  watch(request: object, { caller, signal }: RpcCall): AsyncIterable<Notice> {
    const scope = parseRequest(WatchRequest, request);
    authorize(caller, 'read', scope);
    return this.feed.watch({ ...scope, caller }, signal);
  }
}

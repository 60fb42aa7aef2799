import { hash } from 'node:crypto';
import { Controller, Res } from '@nestjs/common';
import { type InputOf, type ListQuery, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply } from '#platform';
import { ViewService } from './view.service.js';

@Controller()
export class ViewController {
  constructor(private readonly views: ViewService) {}

  @Handles(routes.listView)
  async list(
    @Input() { params, query }: InputOf<Routes['listView']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    const { locale, items, ...rest } = await this.views.list(params.type, query as ListQuery, call);
    send(reply, locale, withItems(locale, items, rest));
  }

  @Handles(routes.getViewItem)
  async get(
    @Input() { params, query }: InputOf<Routes['getViewItem']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    const { locale, item } = await this.views.get(params.type, params.id, query, call);
    send(reply, locale, item);
  }

  @Handles(routes.lookupView)
  async lookup(
    @Input() { params, query, body }: InputOf<Routes['lookupView']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    const { locale, items, missing } = await this.views.lookup(params.type, body.ids, { ...query, ...body }, call);
    send(reply, locale, withItems(locale, items, { missing }));
  }
}

function withItems(locale: string, items: string[], rest: object): string {
  return `{"locale":${JSON.stringify(locale)},"items":[${items.join()}],${JSON.stringify(rest).slice(1)}`;
}

function send(reply: Reply, locale: string, json: string): void {
  const body = Buffer.from(json);
  const etag = `"${hash('sha1', body, 'base64url')}"`;
  const vary = [reply.getHeader('vary') ?? [], 'Accept-Language, Consistency-Token'].flat().join(', ');
  void reply.headers({ 'content-language': locale, vary, etag, 'cache-control': 'no-cache' });
  if (reply.request.method !== 'POST' && reply.request.headers['if-none-match']?.includes(etag))
    void reply.code(304).send();
  else void reply.type('application/json; charset=utf-8').send(body);
}

import { Controller, Res } from '@nestjs/common';
import { type InputOf, type ItemQuery, type ListQuery, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input, type Reply } from '#platform';
import { AnswerCache } from './answer-cache.js';
import { type Answer, itemAnswer, listAnswer, sendAnswer } from './answer.js';
import { type Reading, ViewService } from './view.service.js';

@Controller()
export class ViewController {
  constructor(
    private readonly views: ViewService,
    private readonly cache: AnswerCache,
  ) {}

  @Handles(routes.listView)
  list(
    @Input() { params: { type }, query }: InputOf<Routes['listView']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    return this.sendCached(type, query, call, reply, (reading) =>
      this.views.listIn(reading, type, query as ListQuery).then(listAnswer),
    );
  }

  @Handles(routes.getViewItem)
  get(
    @Input() { params: { type, id }, query }: InputOf<Routes['getViewItem']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    return this.sendCached(type, query, call, reply, (reading) =>
      this.views.getIn(reading, type, id, query).then(itemAnswer),
    );
  }

  @Handles(routes.lookupView)
  async lookup(
    @Input() { params, query, body }: InputOf<Routes['lookupView']>,
    @CurrentCall() call: Call,
    @Res() reply: Reply,
  ): Promise<void> {
    sendAnswer(reply, listAnswer(await this.views.lookup(params.type, body.ids, { ...query, ...body }, call)));
  }

  private async sendCached(
    type: string,
    query: ItemQuery,
    call: Call,
    reply: Reply,
    make: (reading: Reading) => Promise<Answer>,
  ): Promise<void> {
    // An expanded answer depends on other views too, and on the caller's right to read them.
    const answer = await this.views.read(query, call, (reading) =>
      query.expand
        ? make(reading)
        : this.cache.get(reading.moment, reading.choose(type), reply.request.url, () => make(reading)),
    );
    sendAnswer(reply, answer);
  }
}

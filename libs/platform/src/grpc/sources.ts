// Both ends of phrasebook.internal.v1.Sources.
import { Controller, Injectable } from '@nestjs/common';
import {
  DEFINITIONS_LANE,
  type EntityState,
  formatToken,
  type FormerText,
  groupBy,
  laneKey,
  laneOf,
  parseTokens,
  SourceReader,
  type Sources,
} from '#contracts';
import { coalesce } from '#contracts/coalesce';
import { Peer } from './peer.js';
import { Answers, rpcs } from './rpcs.js';

interface ReadResponse {
  typeJson: string;
  entitiesJson: string[];
  consistencyToken: string;
}

interface FindFormerResponse {
  texts: { text?: string | null }[];
}

@Controller()
export class SourcesRpcController {
  constructor(private readonly sources: SourceReader) {}

  @Answers(rpcs.readSources)
  async read(request: { type: string; ids: string[] }): Promise<ReadResponse> {
    const { type, entities, positions } = await this.sources.read(request.type, request.ids);
    return {
      typeJson: JSON.stringify(type),
      entitiesJson: entities.map((entity) => JSON.stringify(entity)),
      consistencyToken: formatToken(positions),
    };
  }

  @Answers(rpcs.findFormer)
  async findFormer({ type, wanted }: { type: string; wanted: FormerText[] }): Promise<FindFormerResponse> {
    return { texts: (await this.sources.findFormer(type, wanted)).map((text) => ({ text })) };
  }
}

@Injectable()
export class RemoteSources implements SourceReader {
  /** A call costs more than the write that it is for, so concurrent single writes share one for each type. */
  private readonly readTogether = coalesce(async (wanted: { type: string; id: string }[]) => {
    const groups = [...groupBy(wanted, ({ type }) => type)];
    const calls = new Map(
      groups.map(([type, group]) => [
        type,
        this.call(
          type,
          group.map(({ id }) => id),
        ),
      ]),
    );
    await Promise.allSettled(calls.values());
    return calls;
  });

  constructor(private readonly entities: Peer) {}

  async read(type: string, ids: string[]): Promise<Sources> {
    const [id, ...more] = ids;
    if (id === undefined || more.length > 0) return this.call(type, ids);
    const all = await (await this.readTogether({ type, id })).get(type)!;
    const lanes = [DEFINITIONS_LANE, laneOf(type, id)].map((lane) => laneKey('entities', lane));
    const positions = Object.fromEntries(Object.entries(all.positions).filter(([lane]) => lanes.includes(lane)));
    return { type: all.type, entities: all.entities.filter((entity) => entity.id === id), positions };
  }

  async findFormer(type: string, wanted: FormerText[]): Promise<(string | null)[]> {
    if (wanted.length === 0) return [];
    const { texts } = await this.entities.call<FindFormerResponse>(rpcs.findFormer, { type, wanted });
    return texts.map(({ text }) => text ?? null);
  }

  private async call(type: string, ids: string[]): Promise<Sources> {
    const answer = await this.entities.call<ReadResponse>(rpcs.readSources, { type, ids });
    return {
      type: JSON.parse(answer.typeJson) as Sources['type'],
      entities: answer.entitiesJson.map((json) => JSON.parse(json) as EntityState),
      positions: parseTokens(answer.consistencyToken),
    };
  }
}

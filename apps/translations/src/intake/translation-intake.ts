import { Injectable } from '@nestjs/common';
import { groupBy, Problem, type ProblemCode, SourceReader, streams } from '#contracts';
import { type IntakeTarget, type IntakeWriter, type Order, TranslationMessage } from '#messaging';
import type { Subjects } from '../translation/subjects.js';
import { TranslationService, type TranslationWrite } from '../translation/translation.service.js';

const ALREADY_GONE: ProblemCode[] = ['entity_not_found', 'translation_not_found'];

@Injectable()
export class TranslationIntake implements IntakeTarget<TranslationMessage> {
  readonly service = 'translations';
  readonly schema = TranslationMessage;

  constructor(
    private readonly translations: TranslationService,
    private readonly sources: SourceReader,
  ) {}

  streamOf({ type, id, locale }: TranslationMessage): string {
    return streams.translation(type, id, locale).name;
  }

  async prepare(all: Order<TranslationMessage>[]): Promise<IntakeWriter<TranslationMessage>> {
    const loaded = new Map<string, Subjects | Problem>();
    for (const [type, orders] of groupBy(all, ({ type }) => type)) {
      loaded.set(type, await this.translations.loadSubjects(type, orders.map(toWrite)).catch(keepUnknownType));
    }
    return async (type, orders, context) => {
      const subjects = loaded.get(type)!;
      if (subjects instanceof Problem) return orders.map(() => subjects);
      const { results } = await this.translations.execute(subjects, orders.map(toWrite), context, () => undefined);
      return results.map((result, index) => {
        if (!('error' in result) || (orders[index]?.deleted && ALREADY_GONE.includes(result.error.code)))
          return undefined;
        return Problem.from(result.error);
      });
    };
  }

  async existing(type: string, ids: string[]): Promise<string[]> {
    const { entities } = await this.sources.read(type, ids);
    return entities.filter(({ deleted }) => !deleted).map(({ id }) => id);
  }
}

function toWrite({ id, locale, deleted, fields = {} }: TranslationMessage): TranslationWrite {
  return { id, locale, expected: 'any', action: deleted ? { do: 'delete' } : { do: 'edit', fields } };
}

/** An unknown type is the message's fault. Any other failure is an outage, and the batch is tried again. */
function keepUnknownType(error: unknown): Problem {
  if (error instanceof Problem && error.code === 'type_not_found') return error;
  throw error;
}

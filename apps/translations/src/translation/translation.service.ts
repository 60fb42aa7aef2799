import { Injectable } from '@nestjs/common';
import {
  authorize,
  type Caller,
  type Expected,
  may,
  type ReviewItem,
  SourceReader,
  streams,
  tooManyLocales,
  type TranslationItem,
  type TranslationResource,
  type TranslationState,
  type Versioned,
  type Written,
} from '#contracts';
import { type Command, EventStore, type Loaded, type StoreContext } from '#event-store';
import { ownChain } from '#locales';
import { LocaleQuota } from '../locales/locale-quota.js';
import { LocalesService } from '../locales/locales.service.js';
import { type Action, decideTranslation } from './decide-translation.js';
import { presentTranslation } from './present-translation.js';
import { Subjects } from './subjects.js';
import { type TranslationKey, TranslationReader } from './translation-reader.js';
import { translationAggregate, type TranslationEvent } from './translation.js';

export interface TranslationWrite {
  id: string;
  locale: string;
  expected: Expected;
  action: Action;
}

type Target = TranslationKey & { expected: Expected };

/** Every door writes translations through this. */
@Injectable()
export class TranslationService {
  constructor(
    private readonly store: EventStore,
    private readonly sources: SourceReader,
    private readonly reader: TranslationReader,
    private readonly locales: LocalesService,
    private readonly quota: LocaleQuota,
  ) {}

  async write(
    { type, ...target }: Target,
    action: Action,
    context: StoreContext,
  ): Promise<Written<TranslationResource>> {
    const writes = [{ ...target, action }];
    const [subjects, loaded] = await Promise.all([
      this.loadSubjects(type, writes),
      this.store.loadAhead([streams.translation(type, target.id, target.locale)], context),
    ]);
    const present = (stream: Versioned<TranslationState>): TranslationResource =>
      presentTranslation(subjects.entity(target.id), target.locale, stream, true);
    return this.execute(subjects, writes, context, present, loaded);
  }

  async revert(target: Target, toVersion: number, context: StoreContext): Promise<Written<TranslationResource>> {
    const past = await this.reader.past(target).at(toVersion);
    return this.write(target, { do: 'revert', toVersion, past: past?.state }, context);
  }

  editMany(type: string, items: TranslationItem[], context: StoreContext): Promise<Written> {
    return this.writeMany(
      type,
      items.map((item) => toWrite(item, { do: 'edit', fields: item.fields })),
      context,
    );
  }

  reviewMany(
    type: string,
    review: 'approve' | 'confirm',
    items: ReviewItem[],
    context: StoreContext,
  ): Promise<Written> {
    return this.writeMany(
      type,
      items.map((item) => toWrite(item, { do: review, fields: item.fields })),
      context,
    );
  }

  async writeMany(type: string, writes: TranslationWrite[], context: StoreContext): Promise<Written> {
    return this.execute(await this.loadSubjects(type, writes), writes, context, () => undefined);
  }

  loadSubjects(type: string, writes: Pick<TranslationWrite, 'id' | 'action'>[]): Promise<Subjects> {
    const wanted = writes.map(({ id, action }) => ({ id, edits: action.do === 'edit' ? action.fields : undefined }));
    return Subjects.load(this.sources, type, wanted);
  }

  /** In which locales a caller may change live text. Review of `de` is required of `de-AT` too, unless it says otherwise. */
  async publishingRule(caller: Caller): Promise<(locale: string) => boolean> {
    if (may(caller, 'publish')) return () => true;
    const { locales } = await this.locales.get();
    const parents = (locale: string): string[] => ownChain(locale, { default: locale, locales: {} });
    return (locale) =>
      !parents(locale)
        .map((tag) => locales[tag]?.review)
        .find((review) => review !== undefined);
  }

  /** Gives the commands for a caller's writes in these locales. All is read here, so deciding needs no query. */
  async commandsFor(
    subjects: Subjects,
    caller: Caller,
    locales: string[],
  ): Promise<(write: TranslationWrite) => Command<TranslationState, TranslationEvent>> {
    const { type } = subjects.type;
    const mayPublishIn = await this.publishingRule(caller);
    const overflow = await this.quota.overflow(locales);
    return ({ id, locale, expected, action }) => ({
      stream: streams.translation(type, id, locale),
      decide: (current) => {
        authorize(caller, action.do === 'approve' ? 'approve' : 'translate', { type, locale });
        if (overflow.includes(locale)) throw tooManyLocales(locale);
        return decideTranslation(
          subjects.subject(id, locale),
          { action, expected, mayPublish: mayPublishIn(locale) },
          current,
        );
      },
    });
  }

  async execute<Resource>(
    subjects: Subjects,
    writes: TranslationWrite[],
    context: StoreContext,
    present: (stream: Versioned<TranslationState>) => Resource,
    loaded?: Loaded,
  ): Promise<Written<Resource>> {
    const locales = writes.map(({ locale }) => locale);
    const commands = writes.map(await this.commandsFor(subjects, context.caller, locales));
    const written = await this.store.execute(
      { aggregate: translationAggregate, commands, after: subjects.positions, loaded, present },
      context,
    );
    const wasCreated = written.results.map((result) => 'created' in result && result.created);
    await this.quota.admit(locales.filter((_, index) => wasCreated[index]));
    return written;
  }
}

function toWrite({ id, locale, expectedVersion }: TranslationItem | ReviewItem, action: Action): TranslationWrite {
  return { id, locale, expected: expectedVersion, action };
}

import {
  belongsTo,
  checkSize,
  checkVersion,
  type Decision,
  entityNotFound,
  type Expected,
  invalid,
  isEmpty,
  LIMITS,
  mapValues,
  own,
  Problem,
  quote,
  type TextEdit,
  type TranslatedText,
  type TranslationState,
  type Versioned,
} from '#contracts';
import { currentDigest, type Edited, editTexts, reuseTexts, type Subject } from './edit-texts.js';
import { difference, NO_TEXTS, patched, type Texts, type TranslationEvent } from './translation.js';

export type Action =
  | { do: 'edit'; fields: Record<string, TextEdit> }
  | { do: 'approve' | 'confirm'; fields?: string[] | undefined }
  | { do: 'revert'; toVersion: number; past: TranslationState | undefined }
  | { do: 'delete' };

export interface TranslationCommand {
  action: Action;
  expected: Expected;
  /** False for a translator in a locale that requires review. */
  mayPublish: boolean;
}

const EVENT_NAMES = { edit: 'TranslationChanged', approve: 'DraftsApproved', confirm: 'TranslationConfirmed' } as const;

export function decideTranslation(
  subject: Subject,
  { action, expected, mayPublish }: TranslationCommand,
  { state, version }: Versioned<TranslationState>,
): Decision<TranslationEvent> {
  const {
    entity: { type, id, incarnation, sourceLocale },
    locale,
  } = subject;
  // The entity was deleted and its id used again since this command read it.
  if (state && state.incarnation > incarnation) throw entityNotFound(type, id);
  const current = state && belongsTo(state, subject.entity) ? state : undefined;

  if (locale === sourceLocale && action.do !== 'delete') {
    const route = `PATCH /v1/entities/${type}/${encodeURIComponent(id)}`;
    throw new Problem('source_locale', `${locale} is this entity's source locale. Change its text with ${route}.`);
  }
  if (!current && action.do !== 'edit' && !(action.do === 'revert' && state))
    throw translationNotFound(type, id, locale);
  checkVersion(expected, version, current !== undefined);

  const before = current ?? NO_TEXTS;
  const { texts, warnings } = act(subject, action, before, mayPublish);
  checkSize([texts.fields, texts.drafts].map((part) => mapValues(part, ({ value }) => value)));
  const after = withinSourceBudget(texts);
  const data = difference(before, after);
  if (!mayPublish && !isEmpty(data.fields)) {
    throw new Problem(
      'review_required',
      `${locale} requires review, so a translator cannot change live text. Send {"value": "…", "draft": true}.`,
    );
  }

  if (action.do === 'delete') return { event: { name: 'TranslationDeleted', data: {} } };
  if (isEmpty(data.fields) && isEmpty(data.drafts)) return { warnings };
  if (!current) {
    const { fields, drafts } = after;
    return {
      event: { name: 'TranslationCreated', data: { type, id, locale, incarnation, fields, drafts } },
      created: true,
      warnings,
    };
  }
  if (action.do === 'revert')
    return { event: { name: 'TranslationReverted', data: { ...data, toVersion: action.toVersion } } };
  return { event: { name: EVENT_NAMES[action.do], data }, warnings };
}

export function translationNotFound(type: string, id: string, locale: string): Problem {
  return new Problem('translation_not_found', `The ${type} ${quote(id)} has no translation into ${locale}.`);
}

function act(subject: Subject, action: Action, texts: Texts, mayPublish: boolean): Edited {
  switch (action.do) {
    case 'edit':
      return editTexts(subject, texts, action.fields);
    case 'approve': {
      const fields = choose(subject, texts.drafts, action.fields);
      return reuseTexts(subject, texts, patched(texts, { fields, drafts: mapValues(fields, () => null) }));
    }
    case 'confirm': {
      // An edit, so that the text is checked against the new source. Where review is required, it makes a draft.
      const declared = action.fields ?? Object.keys(subject.type.fields);
      const edits = mapValues(choose(subject, { ...texts.fields, ...texts.drafts }, declared), ({ value }, field) => {
        const draft = !mayPublish || own(texts.drafts, field) !== undefined;
        return { text: value, sourceDigest: currentDigest(subject, field), draft };
      });
      return editTexts(subject, texts, edits);
    }
    case 'revert':
      if (action.past?.incarnation !== subject.entity.incarnation) {
        throw new Problem('version_not_found', `This translation has no version ${action.toVersion}.`);
      }
      return reuseTexts(subject, texts, action.past);
    case 'delete':
      return { texts: NO_TEXTS, warnings: [] };
  }
}

function choose(
  { type }: Subject,
  texts: Record<string, TranslatedText>,
  names = Object.keys(texts),
): Record<string, TranslatedText> {
  const unknown = names.filter((name) => !Object.hasOwn(type.fields, name) && !Object.hasOwn(texts, name));
  if (unknown.length > 0) {
    throw invalid(
      unknown.map((name) => ({ path: 'fields', message: `${quote(name)} is not a field of the type ${type.type}` })),
    );
  }
  return Object.fromEntries(Object.entries(texts).filter(([name]) => names.includes(name)));
}

/** Each text may come from another version of the source, so the copies need a bound for the state to fit a message. */
function withinSourceBudget({ fields, drafts }: Texts): Texts {
  let room = LIMITS.resourceBytes;
  const keep = (text: TranslatedText): TranslatedText => {
    const { source = '', ...withoutSource } = text;
    const bytes = Buffer.byteLength(JSON.stringify(source));
    if (bytes > room) return withoutSource;
    room -= bytes;
    return text;
  };
  return { fields: mapValues(fields, keep), drafts: mapValues(drafts, keep) };
}

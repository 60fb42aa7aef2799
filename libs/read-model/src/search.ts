import { createFolder } from '#locales';

const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;

/**
 * Makes the function that gives the searched form of a text: folded, with a line break between words.
 *
 * A trigram index cannot find a word of one or two characters, as many CJK words are. It can find one that stands
 * between spaces, so each such character is put between spaces. Terms get the same treatment and spaces occur nowhere
 * else, so one text contains another after this exactly if it did before.
 */
export function createSearchForm(locale: string): (text: string) => string {
  const fold = createFolder(locale);
  return (text) => fold(text).replace(/\s+/g, '\n').replace(IDEOGRAPH, ' $& ');
}

/** One LIKE pattern for each word of a query that is in searched form. */
export function toPatterns(query: string): string[] {
  return [...new Set(query.split('\n'))].filter(Boolean).map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`);
}

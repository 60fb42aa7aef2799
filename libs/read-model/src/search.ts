import { createFolder } from '#locales';

const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;
/** A quick test that spares most texts the slow one above. */
const BEYOND_ALPHABETS = /[\u1100-\uffff]/;

/**
 * Makes the function that gives the searched form of a text: folded, with a line break between words.
 *
 * A trigram index cannot find a word of one or two characters, as many CJK words are. It can find one that stands
 * between spaces, so each such character is put between spaces. Terms get the same treatment and spaces occur nowhere
 * else, so one text contains another after this exactly if it did before.
 */
export function createSearchForm(locale: string): (text: string) => string {
  const fold = createFolder(locale);
  return (text) => {
    const words = fold(text).replace(/\s+/g, '\n');
    return BEYOND_ALPHABETS.test(words) ? words.replace(IDEOGRAPH, ' $& ') : words;
  };
}

/** One LIKE pattern for each word of a query that is in searched form. */
export function toPatterns(query: string): string[] {
  return [...new Set(query.split('\n'))].filter(Boolean).map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`);
}

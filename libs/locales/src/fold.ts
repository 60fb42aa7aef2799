import { memoize } from './memoize.js';
import { scriptOf } from './tag.js';

/** A letter that may carry marks, in a script whose marks readers leave out when they type. */
const ACCENTED =
  /[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}]\p{Mn}+|[^\P{sc=Latin}a-z]|[^\P{sc=Greek}α-ω]|[^\P{sc=Cyrillic}а-ик-я]/gu;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]/gu;
const ASCII = /^[ -~\t\n]*$/;
const PLAIN_LATIN = [...'abcdefghijklmnopqrstuvwxyz', 'ae', 'oe'];

/**
 * Makes the function that brings text and search terms to one form for a language: no case, no width, and no accents
 * except on letters that the language counts as its own. Its collation says which those are: `ä` is a letter in
 * Swedish, and an `a` in German.
 */
export function createFolder(locale: string): (text: string) => string {
  const collator = new Intl.Collator([locale, 'en'], { sensitivity: 'base' });
  const writesCyrillic = scriptOf(locale) === 'Cyrl';

  const stripAccents = memoize((letter) => {
    const [base = '', ...marks] = letter.normalize('NFD');
    // The root collation keeps `й` apart from `и` for every language.
    if (!writesCyrillic && /\p{sc=Cyrillic}/u.test(base)) return base;
    const kept = marks.reduce((sofar, mark) => (collator.compare(sofar + mark, sofar) ? sofar + mark : sofar), base);
    if (kept !== base) return kept.normalize('NFC');
    // Strokes and ligatures (`ø`, `ł`, `œ`) do not decompose.
    return /[a-z]/.test(base) ? base : (PLAIN_LATIN.find((plain) => collator.compare(plain, base) === 0) ?? base);
  });

  return (text) =>
    ASCII.test(text)
      ? text.toLowerCase()
      : foldCase(text.replace(INVISIBLE, '').normalize('NFKC')).normalize('NFC').replace(ACCENTED, stripAccents);
}

/** The trip through upper case joins `ß` with `ss` and `ı` with `i`. `İ` leaves a dot behind, and `Σ` a final form. */
function foldCase(text: string): string {
  return text.toLowerCase().toUpperCase().toLowerCase().replaceAll('i\u0307', 'i').replaceAll('ς', 'σ');
}

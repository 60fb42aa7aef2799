import { scriptOf } from './tag.js';

/** A letter that may carry marks, in a script whose marks readers leave out when they type. */
const ACCENTED =
  /[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}]\p{Mn}+|[^\P{sc=Latin}a-z]|[\p{sc=Greek}\p{sc=Cyrillic}]/gu;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]/gu;
const ASCII = /^[ -~\t\n]*$/;
const PLAIN_LATIN = [...'abcdefghijklmnopqrstuvwxyz', 'ae', 'oe'];
const MAX_REMEMBERED = 4096;

/**
 * Makes the function that brings text and search terms to one form for a language: no case, no width, and no accents
 * except on letters that the language counts as its own. Its collation says which those are: `ä` is a letter in
 * Swedish, and an `a` in German.
 */
export function createFolder(locale: string): (text: string) => string {
  const collator = new Intl.Collator([locale, 'en'], { sensitivity: 'base' });
  const writesCyrillic = scriptOf(locale) === 'Cyrl';
  const known = new Map<string, string>();

  const stripAccents = (letter: string): string => {
    const [base = '', ...marks] = letter.normalize('NFD');
    // The root collation keeps `й` apart from `и` for every language.
    if (!writesCyrillic && /\p{sc=Cyrillic}/u.test(base)) return base;
    const kept = marks.reduce((sofar, mark) => (collator.compare(sofar + mark, sofar) ? sofar + mark : sofar), base);
    if (kept !== base) return kept.normalize('NFC');
    // Strokes and ligatures (`ø`, `ł`, `œ`) do not decompose.
    return /[a-z]/.test(base) ? base : (PLAIN_LATIN.find((plain) => collator.compare(plain, base) === 0) ?? base);
  };

  const remembered = (letter: string): string => {
    let stripped = known.get(letter);
    if (stripped === undefined) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      known.set(letter, (stripped = stripAccents(letter)));
    }
    return stripped;
  };

  return (text) =>
    ASCII.test(text)
      ? text.toLowerCase()
      : foldCase(text.replace(INVISIBLE, '').normalize('NFKC')).normalize('NFC').replace(ACCENTED, remembered);
}

/** The trip through upper case joins `ß` with `ss` and `ı` with `i`. `İ` leaves a dot behind, and `Σ` a final form. */
function foldCase(text: string): string {
  return text.toLowerCase().toUpperCase().toLowerCase().replaceAll('i\u0307', 'i').replaceAll('ς', 'σ');
}

const languageNames = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });
const numbers = new Intl.NumberFormat('en');
const times = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function languageName(locale: string): string {
  try {
    return languageNames.of(locale) ?? locale;
  } catch {
    // A private-use tag has no name.
    return locale;
  }
}

/** Browsers know the names of the larger languages only. */
export const isNamed = (locale: string): boolean => languageName(locale) !== locale;

export const byLanguageName = (a: string, b: string): number => languageName(a).localeCompare(languageName(b), 'en');

export const formatNumber = (count: number): string => numbers.format(count);

export const formatTime = (time: string): string => times.format(new Date(time));

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Rounded down, so that 100% means that nothing is left. */
export const percent = (part: number, whole: number): number => (whole === 0 ? 0 : Math.floor((100 * part) / whole));

// Which attribute values a translation may change. Whatever is not named here must stay as the source has it, since
// a page's own scripts can give any attribute a meaning.

const WORDS = 'alt title placeholder label abbr summary value download datetime lang hreflang dir translate';
const LOOKS = 'class id name target rel width height align colspan rowspan start';
const FREE = new Set(`${WORDS} ${LOOKS}`.split(' '));

/** Addresses that are only followed or shown. Those of scripts, frames, forms and style sheets are not among them. */
const ADDRESSES = new Set([
  ...['a href', 'area href', 'blockquote cite', 'q cite', 'ins cite', 'del cite'],
  ...['img src', 'img srcset', 'source src', 'source srcset', 'audio src', 'video src', 'video poster', 'track src'],
]);

/** Tags in which even a `name`, a `value` or a `rel` decides what is loaded or run. */
const ACTIVE_TAGS = new Set('applet base embed link meta object param script'.split(' '));

export type Freedom = 'any' | 'address' | 'none';

export function freedomOf(tag: string, attribute: string): Freedom {
  if (ADDRESSES.has(`${tag} ${attribute}`)) return 'address';
  return !ACTIVE_TAGS.has(tag) && (FREE.has(attribute) || attribute.startsWith('aria-')) ? 'any' : 'none';
}

/**
 * Whether an address, as it is written in an attribute, is plainly on the web, or relative. Nothing is decoded: an
 * entity, a line break or a control character can hide a scheme, but not the ":" or "&" that this looks for.
 */
export function isHarmless(address: string, sourceStarts: ReadonlySet<string>): boolean {
  const start = startOf(address);
  if (/^\s*(?:https?|mailto|tel|sms):/i.test(start)) return true;
  // A placeholder at the start supplies the scheme, so it must be one that the source text trusts with that.
  return !/[:&]/.test(start) && (!/[{%]/.test(start) || sourceStarts.has(start));
}

/** The part of an address that can hold its scheme. */
export function startOf(address: string): string {
  return address.split(/[/?#]/, 1)[0]!;
}

/** Inside `<textarea>` or `<noscript>`, a browser takes a tag in an attribute's value for a real one. */
export function mayHoldTag(value: string): boolean {
  return /<(?![\s\d=])/.test(value);
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** What XML 1.0 cannot hold, even as a character reference. Each format has its own way around that. */
// eslint-disable-next-line no-control-regex
export const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;

const REFERENCES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const refer = (character: string): string => REFERENCES[character] ?? `&#${character.charCodeAt(0)};`;

/** A parser would turn a plain carriage return into a line feed. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>\r]/g, refer).replace(NOT_XML, '\ufffd');
}

const AROUND_NOT_XML = new RegExp(`(${NOT_XML.source})`);

/** Loses nothing: `spell` gives the markup for each character that XML cannot hold. */
export function escapeXmlWith(text: string, spell: (hex: string) => string): string {
  return text
    .split(AROUND_NOT_XML)
    .map((part, at) => (at % 2 ? spell(hexOf(part)) : escapeXml(part)))
    .join('');
}

export type Attributes = Record<string, string | number | undefined>;

export function startTag(name: string, attributes: Attributes, end = '>'): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${escapeXml(String(value)).replace(/["\t\n]/g, refer)}"`;
  }
  return tag + end;
}

/** `content` is XML already. */
export function element(name: string, attributes: Attributes, content?: string): string {
  return content === undefined ? startTag(name, attributes, '/>') : `${startTag(name, attributes)}${content}</${name}>`;
}

export function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}

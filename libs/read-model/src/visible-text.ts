import { type MessageFormatElement, parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { Parser } from 'htmlparser2';
import type { FieldFormat } from '#contracts';

const INLINE_TAGS = new Set(
  'a abbr b bdi bdo cite code del dfn em font i ins kbd mark q s samp small span strong sub sup time u var wbr'.split(
    ' ',
  ),
);
const HIDDEN_TAGS = new Set(['script', 'style', 'template']);

/** A text without its markup. */
export function visibleText(text: string, format: FieldFormat): string {
  if (format === 'html') return /[<&]/.test(text) ? fromHtml(text) : text;
  if (format === 'icu') return /[{']/.test(text) ? fromIcu(text) : text;
  return text;
}

function fromHtml(html: string): string {
  let text = '';
  let hidden = 0;
  const onTag = (name: string, depth: number): void => {
    if (HIDDEN_TAGS.has(name)) hidden += depth;
    if (!INLINE_TAGS.has(name)) text += ' ';
  };
  new Parser({
    onopentagname: (name) => onTag(name, 1),
    onclosetag: (name) => onTag(name, -1),
    ontext: (part) => (text += hidden > 0 ? '' : part),
  }).end(html);
  return text;
}

function fromIcu(message: string): string {
  const literals = (element: MessageFormatElement): string[] => {
    if (element.type === TYPE.literal) return [element.value];
    return 'options' in element ? Object.values(element.options).flatMap(({ value }) => value.flatMap(literals)) : [];
  };
  try {
    return parse(message, { ignoreTag: true, shouldParseSkeletons: false }).flatMap(literals).join(' ');
  } catch {
    // The field became `icu` after this text was stored.
    return message;
  }
}

import { quote } from '../problem.js';
import { groupBy } from '../records.js';
import { freedomOf, isHarmless, mayHoldTag, startOf } from './attributes.js';
import { listed, type Report, surplus } from './report.js';
import { findTags, type HtmlTag, type Markup } from './tags.js';

/** HTML lets these go unclosed. */
const OPTIONAL_END = new Set('p li dt dd tr td th thead tbody tfoot option optgroup rt rp colgroup caption'.split(' '));
/** What a field may have although it has no source text to compare with. */
const BASIC_MARKUP = '<p></p><br><b></b><i></i><em></em><strong></strong><ul></ul><ol></ol><li></li>';

/** The source text is trusted, and a translation may bring no markup of its own. */
export function checkMarkup(text: string, source: string, report: Report): void {
  if (!text.includes('<') && !source.includes('<')) return;
  const [has, allowed] = [findTags(text), findTags(trusted(source))];
  if (has.unfinished && has.unfinished !== allowed.unfinished) refuseUnfinished(has.unfinished, report);
  checkTags(has.tags, allowed.tags, report);

  const tolerated = new Set(unpaired(allowed));
  const known = namesOf(allowed.tags);
  const broken = unpaired(has).filter((tag) => !tolerated.has(tag) && known.has(tag.replace(/[</>]/g, '')));
  if (broken.length > 0) report.error('markup', `has ${listed(broken)} without its partner`);

  const lacked = source ? surplus(known, namesOf(has.tags)) : [];
  if (lacked.length > 0) report.warn('markup', `lacks ${listed(lacked)}, which the source text has`);
}

export function trusted(source: string): string {
  return source || BASIC_MARKUP;
}

/** In plain text a tag is only characters, but one that the source lacks is seldom meant. */
export function checkPlainText(text: string, source: string, report: Report): void {
  if (!text.includes('<')) return;
  const added = surplus(namesOf(findTags(text).tags), namesOf(findTags(source).tags));
  if (added.length > 0)
    report.warn('markup', `has ${listed(added)}, which the source text does not have, in a field of plain text`);
}

export function refuseUnfinished(rest: string, report: Report): void {
  report.error('markup', `has a tag that never ends: ${quote(rest.slice(0, 40))}. For a plain "<", write "&lt;"`);
}

export function checkTags(tags: HtmlTag[], sourceTags: HtmlTag[], report: Report): void {
  const whole = new Set(sourceTags.map(({ text }) => text));
  const changed = tags.filter(({ text }) => !whole.has(text));
  if (changed.length === 0) return;

  const names = namesOf(sourceTags);
  const known = attributesOf(sourceTags);
  const foreign = new Map<string, string>();

  for (const { name, text, attributes } of changed) {
    if (isOpaque(name)) foreign.set(text, text);
    else if (!names.has(name)) foreign.set(name, `<${name}>`);
    else {
      for (const [key, value] of attributes) {
        const original = known.get(`${name} ${key}`);
        if (!original) foreign.set(`${name} ${key}`, `<${name} ${key}>`);
        else if (!original.values.has(value)) checkNewValue(name, key, value, original.starts, report);
      }
    }
  }
  if (foreign.size > 0)
    report.error('markup', `has ${listed([...foreign.values()])}, which the source text does not have`);
}

/** The values that each attribute of each tag has, and how they start. */
function attributesOf(tags: HtmlTag[]): Map<string, { values: Set<string>; starts: Set<string> }> {
  const all = tags.flatMap(({ name, attributes }) =>
    attributes.map(([key, value]) => ({ of: `${name} ${key}`, value })),
  );
  return new Map(
    [...groupBy(all, ({ of }) => of)].map(([of, group]) => {
      const values = group.map(({ value }) => value);
      return [of, { values: new Set(values), starts: new Set(values.map(startOf)) }];
    }),
  );
}

function checkNewValue(tag: string, attribute: string, value: string, starts: Set<string>, report: Report): void {
  const freedom = freedomOf(tag, attribute);
  const changes = (): string => `changes ${quote(`<${tag} ${attribute}>`)} to ${quote(value)}`;
  if (freedom === 'none') report.error('markup', `${changes()}, and it must stay as in the source text`);
  else if (mayHoldTag(value)) report.error('markup', `${changes()}. For a plain "<", write "&lt;"`);
  else if (freedom === 'any') return;
  else if (isHarmless(value, starts)) report.warn('links', changes());
  else report.error('markup', `${changes()}, which is not a web, mail or telephone address`);
}

/** A comment, a script or a style is the source's only if all of it is. */
function isOpaque(name: string): boolean {
  return name === '!' || name === 'script' || name === 'style';
}

function namesOf(tags: HtmlTag[]): Map<string, string> {
  return new Map(tags.map(({ name, text }) => [name, name === '!' ? text : `<${name}>`]));
}

/** The tags that are left open, or closed without having been opened. */
function unpaired({ tags }: Markup): string[] {
  const depths = new Map<string, number>();
  const stray = new Set<string>();
  for (const { name, role } of tags) {
    if (role === 'empty' || OPTIONAL_END.has(name)) continue;
    const depth = (depths.get(name) ?? 0) + (role === 'open' ? 1 : -1);
    if (depth < 0) stray.add(`</${name}>`);
    else depths.set(name, depth);
  }
  return [...[...depths].flatMap(([name, depth]) => (depth > 0 ? [`<${name}>`] : [])), ...stray];
}

import { readKey, readStamp } from '../key.js';
import { FILE_LIMITS, unitTooLong } from '../limits.js';
import type { Unit } from '../unit.js';
import { readCount, readLocale } from '../values.js';
import { childOf, childrenOf, contentOf, type Element, inherited, prefixed } from '../xml/read-xml.js';
import { characterOf, hasText, INCOMPLETE, joinRuns, type Mark, restoreTarget, type Run } from './restore.js';

/** A segment, or the ignorable text between two. */
interface Part {
  isSegment: boolean;
  source: Run[];
  target: Run[] | undefined;
  /** Its target's place, which need not be its source's. */
  order: number;
}

/** The text of a code, by the id of its `data`. */
type OriginalData = (id: string | undefined) => string | undefined;

const OWN_NOTES = ['previous-source', 'source-language'];
const FINISHED = ['translated', 'reviewed', 'final'];

export function readUnit(unit: Element): Unit {
  const { id, name } = unit.attributes;
  const data = originalDataOf(unit);
  const parts = childrenOf(unit, 'segment', 'ignorable').map((part, at): Part => {
    const target = childOf(part, 'target');
    return {
      isSegment: part.name === 'segment',
      source: runsOf(childOf(part, 'source'), data),
      target: target && runsOf(target, data),
      order: readCount(target?.attributes.order) ?? at + 1,
    };
  });
  const source = parts.flatMap((part) => part.source);
  const stamp = readStamp(prefixed(unit, 'exported'));
  const states = childrenOf(unit, 'segment').map(({ attributes }) => attributes);
  const draft = states.some(({ state, subState }) => subState === 'phrasebook:draft' && state === 'translated');
  const notes = childrenOf(childOf(unit, 'notes'), 'note').filter(
    ({ attributes }) => !OWN_NOTES.includes(attributes.category ?? ''),
  );
  return {
    line: unit.line,
    ...(readKey(name, id) ?? { id }),
    locale: readLocale(inherited(unit, 'trgLang')),
    sourceLocale: readLocale(prefixed(unit, 'srcLang') ?? inherited(unit, 'srcLang')),
    source: joinRuns(source),
    ...joinTargets(parts, source, stamp !== undefined),
    draft: draft || undefined,
    approved: (!draft && states.length > 0 && states.every(({ state = '' }) => FINISHED.includes(state))) || undefined,
    locked: inherited(unit, 'translate') === 'no' || undefined,
    ...stamp,
    context: notes.map(contentOf).join('\n') || undefined,
    maxLength: readCount(prefixed(unit, 'sizeRestriction')?.split(',').at(-1)),
  };
}

function joinTargets(parts: Part[], source: Run[], isOurs: boolean): Pick<Unit, 'target' | 'fault'> {
  const segments = parts.filter(({ isSegment }) => isSegment);
  const empty = segments.filter(({ target }) => !target?.length);
  if (empty.length === segments.length) return {};
  if (empty.some((segment) => hasText(segment.source))) return { fault: INCOMPLETE };
  const target = parts.toSorted((a, b) => a.order - b.order).flatMap((part) => part.target ?? part.source);
  return restoreTarget(source, target, isOurs);
}

function originalDataOf(unit: Element): OriginalData {
  const elements = childrenOf(childOf(unit, 'originalData'), 'data');
  const texts = new Map(elements.map((data) => [data.attributes.id, joinRuns(runsOf(data, () => undefined))]));
  let referred = 0;
  return (id) => {
    const text = id === undefined ? undefined : texts.get(id);
    // Many codes that refer to one long text would multiply it, as entities do.
    if ((referred += text?.length ?? 0) > FILE_LIMITS.unitLength) throw unitTooLong(unit.line);
    return text;
  };
}

function runsOf(parent: Element | undefined, data: OriginalData): Run[] {
  return (parent?.children ?? []).flatMap((node): Run[] => {
    if (typeof node === 'string') return [node];
    const { attributes } = node;
    const mark = (role: Mark['role'], suffix = ''): Mark => ({
      role,
      id: attributes.startRef ?? attributes.copyOf ?? attributes.id ?? '',
      text: data(attributes[`dataRef${suffix}`]) ?? (attributes[`equiv${suffix}`] || undefined),
      required: attributes.canDelete === 'no',
    });
    switch (node.name) {
      case 'cp':
        return [characterOf(attributes.hex) ?? mark('lone')];
      case 'ph':
        return [mark('lone')];
      case 'pc':
        return [mark('start', 'Start'), ...runsOf(node, data), mark('end', 'End')];
      case 'sc':
        return [mark('start')];
      case 'ec':
        return [mark('end')];
      default:
        return runsOf(node, data);
    }
  });
}

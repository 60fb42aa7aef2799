import { readKey, readStamp } from '../key.js';
import { readNotes } from '../notes.js';
import type { Unit } from '../unit.js';
import { readCount, readLocale } from '../values.js';
import { childOf, childrenOf, contentOf, type Element, inherited } from '../xml/read-xml.js';
import { characterOf, hasText, INCOMPLETE, joinRuns, type Mark, restoreTarget, type Run } from './restore.js';

const FINISHED = ['translated', 'signed-off', 'final'];

export function readTransUnit(unit: Element): Unit {
  const { id, resname, extradata, approved, maxwidth } = unit.attributes;
  const [source, segmented, target] = ['source', 'seg-source', 'target'].map((name) => childOf(unit, name));
  const stamp = readStamp(extradata);
  const state = target?.attributes.state ?? '';
  // The second is how converters from PO write "fuzzy".
  const draft = state.startsWith('needs-review') || (state === 'needs-translation' && approved === 'no');
  const notes = childrenOf(unit, 'note').filter(({ attributes }) => attributes.from !== 'previous-source');
  const noted = readNotes(notes.flatMap((note) => contentOf(note).split('\n')));
  // Those converters number the units anew, and keep the key as the place that the text came from.
  const places = childrenOf(unit, 'context-group')
    .filter(({ attributes }) => attributes.name === 'po-reference')
    .map((group) => contentOf(childOf(group, 'context')));
  return {
    line: unit.line,
    ...(readKey(id, resname, places[0]) ?? { id }),
    locale: readLocale(inherited(unit, 'target-language') ?? target?.attributes['xml:lang']),
    source: joinRuns(runsOf(source)),
    ...(target && readTargetOf(segmented ?? source, target, stamp !== undefined)),
    draft: draft || undefined,
    approved: (!draft && (approved === 'yes' || FINISHED.includes(state))) || undefined,
    locked: inherited(unit, 'translate') === 'no' || undefined,
    ...noted,
    ...stamp,
    sourceLocale: noted.sourceLocale ?? readLocale(inherited(unit, 'source-language')),
    maxLength: inherited(unit, 'size-unit') === 'char' ? readCount(maxwidth) : noted.maxLength,
  };
}

function readTargetOf(source: Element | undefined, target: Element, isOurs: boolean): Pick<Unit, 'target' | 'fault'> {
  const segments = segmentsOf(target);
  if (segments.length > 0) {
    const filled = new Set(
      segments.filter((segment) => runsOf(segment).length > 0).map(({ attributes }) => attributes.mid),
    );
    if (filled.size === 0) return {};
    const wanted = segmentsOf(source).filter((segment) => hasText(runsOf(segment)));
    if (wanted.some(({ attributes }) => !filled.has(attributes.mid))) return { fault: INCOMPLETE };
  }
  return restoreTarget(runsOf(source), runsOf(target), isOurs);
}

function segmentsOf(parent: Element | undefined): Element[] {
  return childrenOf(parent, 'mrk', 'g').flatMap((child) =>
    child.attributes.mtype === 'seg' ? [child] : segmentsOf(child),
  );
}

function runsOf(parent: Element | undefined): Run[] {
  return (parent?.children ?? []).flatMap((node): Run[] => {
    if (typeof node === 'string') return [node];
    const { id = '', ctype, mtype, pos, 'equiv-text': equivalent } = node.attributes;
    const mark = (role: Mark['role'], text?: string): Mark => ({
      role,
      id,
      text: text || undefined,
      required: !id.startsWith('optional'),
    });
    switch (node.name) {
      case 'g':
        return [mark('start'), ...runsOf(node), mark('end')];
      case 'x':
      case 'ph':
        return [characterOf(/^x-char-(.*)/.exec(ctype ?? '')?.[1]) ?? mark('lone', contentOf(node) || equivalent)];
      case 'bx':
      case 'bpt':
        return [mark('start', contentOf(node))];
      case 'ex':
      case 'ept':
        return [mark('end', contentOf(node))];
      case 'it':
        return [mark(pos === 'close' ? 'end' : 'start', contentOf(node))];
      default:
        // Trados keeps what a reviewer deleted, as a tracked change.
        return mtype === 'x-sdl-deleted' ? [] : runsOf(node);
    }
  });
}

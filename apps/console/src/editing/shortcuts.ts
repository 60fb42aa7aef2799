import type { KeyboardEvent } from 'react';

const isApple = /Mac|iPhone|iPad/.test(navigator.userAgent);
export const MOD = isApple ? '⌘' : 'Ctrl';

// None is Alt with a letter or digit: on many keyboards that types a character, such as ç or ć.
export const SHORTCUTS = {
  save: { keys: 'Enter', does: 'Save, and go to the next text' },
  accept: { keys: `${MOD} Enter`, does: 'Approve a draft, or say that a stale text is still right' },
  draft: { keys: `${MOD} Shift Enter`, does: 'Save as a draft' },
  newLine: { keys: 'Shift Enter', does: 'Start a new line' },
  move: { keys: 'Alt ↓ / ↑', does: 'Go to the next or previous text (at the end or start of a text, without Alt)' },
  copySource: { keys: `${MOD} I`, does: 'Copy the source' },
  suggestion: { keys: 'Ctrl 1 … 3', does: 'Take a suggestion' },
  placeholder: { keys: 'Ctrl ,', does: 'Insert the next placeholder or tag' },
  close: { keys: 'Esc', does: 'Leave the text, keeping what you typed' },
  search: { keys: '/', does: 'Search' },
  help: { keys: '?', does: 'Show these shortcuts' },
};

export type Command =
  | { do: 'save' | 'accept' | 'draft' | 'copySource' | 'placeholder' | 'close' }
  | { do: 'move'; by: 1 | -1 }
  | { do: 'suggestion'; index: number };

export function commandOf(event: KeyboardEvent<HTMLTextAreaElement>): Command | undefined {
  const { key, code, shiftKey, altKey, ctrlKey, metaKey, nativeEvent, currentTarget: box } = event;
  // These keys belong to the input method. Safari ends the composition first, and only its key code 229 tells.
  if (nativeEvent.isComposing || nativeEvent.keyCode === 229) return undefined;
  const mod = (ctrlKey || metaKey) && !altKey;

  if (key === 'Enter' && mod) return { do: shiftKey ? 'draft' : 'accept' };
  if (shiftKey) return undefined;
  if (key === 'Enter') return { do: 'save' };
  if (key === 'Escape') return { do: 'close' };
  if (key === 'ArrowDown' && (altKey || box.selectionStart === box.value.length)) return { do: 'move', by: 1 };
  if (key === 'ArrowUp' && (altKey || box.selectionEnd === 0)) return { do: 'move', by: -1 };
  if (!mod) return undefined;

  // On a layout without Latin letters, a key is known by its place.
  const is = (character: string, place: string): boolean =>
    /^[ -~]$/.test(key) ? key.toLowerCase() === character : code === place;
  if (is('i', 'KeyI')) return { do: 'copySource' };
  if (is(',', 'Comma')) return { do: 'placeholder' };
  const digit = /^Digit([1-3])$/.exec(code)?.[1];
  return digit ? { do: 'suggestion', index: Number(digit) - 1 } : undefined;
}

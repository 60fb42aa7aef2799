const PREFIX = 'phrasebook.v1.';

/** Browser storage can be full or switched off. Neither may stop anyone's work. */
function guarded(area: () => Storage) {
  return {
    get(name: string): string | undefined {
      try {
        return area().getItem(PREFIX + name) ?? undefined;
      } catch {
        return undefined;
      }
    },
    /** Says whether it worked. `undefined` removes the entry. */
    set(name: string, value: string | undefined): boolean {
      try {
        if (value === undefined) area().removeItem(PREFIX + name);
        else area().setItem(PREFIX + name, value);
        return true;
      } catch {
        return false;
      }
    },
    names(start: string): string[] {
      try {
        return Object.keys(area()).flatMap((key) => (key.startsWith(PREFIX + start) ? key.slice(PREFIX.length) : []));
      } catch {
        return [];
      }
    },
  };
}

export const onDevice = guarded(() => localStorage);
export const inTab = guarded(() => sessionStorage);

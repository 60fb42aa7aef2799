import { useSyncExternalStore } from 'react';

/** A map that components can watch by key, so that a keystroke renders one row and not the list. */
export class Store<T> {
  private readonly entries = new Map<string, T>();
  private readonly listeners = new Set<() => void>();
  private snapshot: T[] | undefined;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly values = (): T[] => (this.snapshot ??= [...this.entries.values()]);

  get(key: string): T | undefined {
    return this.entries.get(key);
  }

  set(key: string, value: T | undefined): void {
    if (value === undefined) this.entries.delete(key);
    else this.entries.set(key, value);
    this.snapshot = undefined;
    for (const listener of this.listeners) listener();
  }
}

export function useEntry<T>(store: Store<T>, key: string): T | undefined {
  return useSyncExternalStore(store.subscribe, () => store.get(key));
}

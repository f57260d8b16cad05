export type KeyedStorage = Pick<Storage, "getItem" | "setItem" | "removeItem" | "clear" | "length">;

/** The keys under a prefix. Where the browser refuses storage, or it is full, nothing is remembered. */
export function browserStorage(open: () => Storage, prefix: string): KeyedStorage {
  function attempt<T>(action: (storage: Storage) => T): T | undefined {
    try {
      return action(open());
    } catch {
      return undefined;
    }
  }
  const keys = (): string[] => (attempt(Object.keys) ?? []).filter((key) => key.startsWith(prefix));
  return {
    getItem: (key) => attempt((storage) => storage.getItem(prefix + key)) ?? null,
    setItem: (key, value) => attempt((storage) => storage.setItem(prefix + key, value)),
    removeItem: (key) => attempt((storage) => storage.removeItem(prefix + key)),
    clear: () => keys().forEach((key) => attempt((storage) => storage.removeItem(key))),
    get length() {
      return keys().length;
    },
  };
}

// Small things that the browser remembers, if it will. Other pages may share its storage, so
// nothing that is read back is trusted.

const PREFIX = "rea-studio/1/";
/** What has been set since the page was opened, which holds even if the storage is blocked. */
const session = new Map<string, string>();

export function recall(key: string): string | null {
  try {
    return session.get(key) ?? localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  session.set(key, value);
  try {
    localStorage.setItem(PREFIX + key, value);
  } catch {
    // The reader hears of it when their place cannot be kept either.
  }
}

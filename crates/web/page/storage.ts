// A story's saves in the browser's database. See "Saves in a web page" in `docs/formats.md`.

import type { StoredSave, Written } from "./protocol";

const DATABASE = "rea-studio";
const VERSION = 1;
const SLOTS = "slots";
const PARTS = "parts";
/** A database that has not opened by now is taken to be blocked. */
const OPENING_MILLISECONDS = 3000;

export const AUTOSAVE = "autosave";
export const PREVIOUS = "previous";
export const SET_ASIDE = "set aside ";
export const NAMED = "named ";

export interface Slot {
  story: string;
  name: string;
  /** Names its parts: a whole save, and then the steps since. */
  id: string;
  parts: number;
  /** The reading that wrote it. */
  owner: string;
  savedAt: number;
  chapter: string;
  excerpt: string;
}

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

function result<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result as T);
    request.onerror = (): void => reject(request.error ?? new Error("the storage failed"));
  });
}

/** The keys that start with `first`. */
function under(first: string): IDBKeyRange {
  return IDBKeyRange.bound([first], [first, []]);
}

export class Storage {
  private constructor(
    private readonly database: IDBDatabase,
    private readonly story: string,
  ) {}

  /** `null` if the browser does not let the page store anything. */
  static async open(story: string): Promise<Storage | null> {
    try {
      const request = indexedDB.open(DATABASE, VERSION);
      request.onupgradeneeded = (): void => {
        request.result.createObjectStore(SLOTS, { keyPath: ["story", "name"] });
        request.result.createObjectStore(PARTS);
      };
      const late = new Promise<null>((resolve) => setTimeout(resolve, OPENING_MILLISECONDS, null));
      const database = await Promise.race([result<IDBDatabase>(request), late]);
      return database && new Storage(database, story);
    } catch {
      return null;
    }
  }

  /** All of `work` is done, or none of it. */
  private async change<T>(
    work: (slots: IDBObjectStore, parts: IDBObjectStore) => Promise<T>,
  ): Promise<T> {
    const transaction = this.database.transaction([SLOTS, PARTS], "readwrite");
    const done = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = (): void => reject(transaction.error ?? new Error("it was cut short"));
    });
    const outcome = work(transaction.objectStore(SLOTS), transaction.objectStore(PARTS));
    outcome.catch(() => transaction.error ?? transaction.abort());
    return (await Promise.all([outcome, done]))[0];
  }

  private find(slots: IDBObjectStore, name: string): Promise<Slot | undefined> {
    return result(slots.get([this.story, name]));
  }

  /** The latest first. */
  async list(): Promise<Slot[]> {
    const slots = await this.change((slots) => result<Slot[]>(slots.getAll(under(this.story))));
    return slots.sort((a, b) => b.savedAt - a.savedAt);
  }

  read(name: string): Promise<StoredSave | null> {
    return this.change(async (slots, parts) => {
      const slot = await this.find(slots, name);
      const [json, ...steps] = slot ? await result<string[]>(parts.getAll(under(slot.id))) : [];
      return json === undefined ? null : { json, steps };
    });
  }

  remove(name: string): Promise<void> {
    return this.change((slots, parts) => this.clear(slots, parts, name));
  }

  private async clear(slots: IDBObjectStore, parts: IDBObjectStore, name: string): Promise<void> {
    const slot = await this.find(slots, name);
    if (slot) parts.delete(under(slot.id));
    slots.delete([this.story, name]);
  }

  /** What another reading left under `name` is moved to the slot `aside`, if one is given. */
  write(name: string, save: Written, id: string, owner: string, aside?: string): Promise<void> {
    return this.change(async (slots, parts) => {
      const old = await this.find(slots, name);
      if (old && aside !== undefined && old.owner !== owner) {
        await this.clear(slots, parts, aside);
        slots.put({ ...old, name: aside });
      } else if (old) {
        parts.delete(under(old.id));
      }
      slots.put({ story: this.story, name, id, parts: 1, owner, ...summary(save) } satisfies Slot);
      parts.put(save.json, [id, 0]);
    });
  }

  /** Resolves to false if the autosave is no longer the `count` parts called `id`. */
  append(step: Written, id: string, count: number): Promise<boolean> {
    return this.change(async (slots, parts) => {
      const slot = await this.find(slots, AUTOSAVE);
      if (slot?.id !== id || slot.parts !== count) return false;
      slots.put({ ...slot, parts: count + 1, ...summary(step) } satisfies Slot);
      parts.put(step.json, [id, count]);
      return true;
    });
  }
}

function summary({ chapter, excerpt }: Written): Pick<Slot, "savedAt" | "chapter" | "excerpt"> {
  return { savedAt: Date.now(), chapter, excerpt };
}

// Reading alone: starting, keeping the place, and changing the language.

import { Autosave, DOWNLOAD_ADVICE } from "./autosave";
import { localTime, timeZone } from "./clock";
import { confirm, tell } from "./dialog";
import { element, sentence, type Child } from "./dom";
import { embeddedFile } from "./embedded";
import { Refusal, type Engine } from "./engine";
import { recall, remember } from "./preferences";
import type { Requests, Setting, StoredSave } from "./protocol";
import { Reader, type Command, type Owner } from "./reader";
import { SavesDialog } from "./saves";
import { choice } from "./settings";
import { AUTOSAVE, PREVIOUS, SET_ASIDE, type Storage } from "./storage";

/** The flags of `rea play`, for an author who tests their page from the browser's console. */
export interface Flags {
  seed?: number | string;
  now?: string;
  start?: string;
  lang?: string;
}

export class Solo implements Owner {
  readonly reader: Reader;
  readonly outside = embeddedFile;
  private readonly translations: string[];
  private readonly ownLanguage = document.documentElement.lang;
  private translation = "";
  private autosave: Autosave | null = null;
  /** Where the autosave goes that this reading's replaces. */
  private aside = PREVIOUS;
  private flags: Flags = {};

  constructor(
    private readonly engine: Engine,
    private readonly storage: Storage | null,
    readonly story: string,
  ) {
    const about = engine.ask("open", "");
    this.translations = about.translations;
    this.reader = new Reader(engine, about, this);
    const leave = (): void => void this.autosave?.keep(true);
    addEventListener("pagehide", leave);
    document.addEventListener("visibilitychange", () => document.hidden && leave());
  }

  /** Goes on from the reader's kept place, or else starts the story. */
  async open(): Promise<void> {
    const wanted = recall(`translation/${this.story}`) ?? "";
    if (this.translations.includes(wanted)) this.openIn(wanted);
    if (!this.storage)
      tell(`This browser does not let the page store anything. ${DOWNLOAD_ADVICE}`);
    try {
      const kept = await this.storage?.read(AUTOSAVE);
      if (kept) this.resume(kept);
      else this.start();
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof DOMException)) throw error;
      tell(`Your place cannot be opened: ${error.message}. It is kept under Saves.`);
      this.aside = SET_ASIDE + new Date().toISOString();
      this.start();
    }
  }

  private openIn(translation: string): void {
    this.engine.ask("open", translation);
    this.translation = translation;
    document.documentElement.lang = translation.replaceAll("_", "-") || this.ownLanguage;
  }

  /** With `flags`, nothing is kept from the reading before, as in `rea play`. */
  start(flags?: Flags): void {
    this.flags = flags ?? {};
    const {
      lang,
      start = null,
      seed = crypto.getRandomValues(new BigUint64Array(1))[0],
    } = this.flags;
    if (lang !== undefined) this.openIn(lang);
    const digits = BigInt.asUintN(64, BigInt(seed ?? 0)).toString();
    this.begin("start", [{ seed: digits, anchor: start, inherits: !flags }, this.setting()]);
  }

  /** Throws a `Refusal`, and changes nothing, if the save does not fit. */
  private resume(save: StoredSave): void {
    this.begin("resume", [save, this.setting()]);
  }

  private translate(translation: string): void {
    const { json } = this.engine.ask("save", ["", new Date().toISOString()]);
    const before = this.translation;
    try {
      this.openIn(translation);
      // What has been read stays as it was, so a reader who has yet to choose starts afresh.
      if (this.reader.isAtStart) this.start();
      else this.resume({ json, steps: [] });
      if (!this.reader.isAtStart) tell("The story goes on in that language from your next choice.");
      remember(`translation/${this.story}`, translation);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      tell(sentence(error.message));
      this.openIn(before);
    }
  }

  private setting(): Setting {
    const { now = localTime(), lang = null } = this.flags;
    return { now, zone: timeZone(), language: lang };
  }

  private begin<Name extends "start" | "resume">(name: Name, details: Requests[Name][0]): void {
    void this.autosave?.keep(true);
    this.engine.ask(name, details);
    const isFirst = this.reader.status === null;
    this.autosave?.abandon();
    this.autosave = this.storage && new Autosave(this.engine, this.storage, this.aside, this.story);
    if (!isFirst) this.aside = PREVIOUS;
    this.reader.begin();
    // A reload must not undo a load or a restart, though neither is a move in the story.
    if (!isFirst) this.autosave?.demand();
  }

  now(): number {
    return this.flags.now === undefined ? performance.now() : 0;
  }

  afterUpdate(isDrawn: boolean): void {
    if (isDrawn) void this.autosave?.keep(false);
  }

  restart(): void {
    this.start();
  }

  openSaves(): void {
    void this.autosave?.keep(true);
    const canSave = this.reader.status?.can_save ?? false;
    new SavesDialog(this.engine, this.storage, canSave, (save) => this.resume(save));
  }

  commands(): Command[] {
    const detail = "The story starts from its beginning.";
    const ask = (): void => confirm("Start again", detail, "Keep reading", () => this.start());
    return [["Start again", ask]];
  }

  settings(): Child {
    const named = this.translations.map((tag): [string, Child] => [tag, ownName(tag)]);
    const pick = (tag: string): void => this.translate(tag);
    const all: [string, Child][] = [["", "As written"], ...named];
    return named.length > 0 && choice("Language", all, this.translation, pick);
  }
}

/** What a language's speakers call it. */
function ownName(written: string): Child {
  const lang = written.replaceAll("_", "-");
  try {
    const name = new Intl.DisplayNames(lang, { type: "language" }).of(lang) ?? lang;
    return element("bdi", { lang }, name);
  } catch {
    return written;
  }
}

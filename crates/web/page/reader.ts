// Drives the engine: passes on what the reader does, and draws what comes of it.

import { Autosave, DOWNLOAD_ADVICE } from "./autosave";
import { Bar } from "./bar";
import { showWhatPlays } from "./blocks";
import { Calls } from "./calls";
import { localTime, timeZone } from "./clock";
import { Countdown } from "./countdown";
import { DIALOG_EVENT, isDialogOpen, notices, tell } from "./dialog";
import { byId, element, quiet, sentence, setText } from "./dom";
import { Refusal, type Engine } from "./engine";
import { MediaFiles } from "./media";
import { recall, remember } from "./preferences";
import { Prompt } from "./prompt";
import type { Act, Effect, Frame, Place, Requests, Setting } from "./protocol";
import type { Status, StoredSave, View } from "./protocol";
import type { Stage } from "./runs";
import { SavesDialog } from "./saves";
import { loudness, setting } from "./settings";
import { Sounds } from "./sounds";
import { AUTOSAVE, PREVIOUS, SET_ASIDE, type Storage } from "./storage";
import { Transcript } from "./transcript";
import { Viewport } from "./viewport";
import { World } from "./world";

/** The flags of `rea play`, for an author who tests their page from the browser's console. */
export interface Flags {
  seed?: number | string;
  now?: string;
  start?: string;
  lang?: string;
}

export class Reader implements Stage {
  readonly files: MediaFiles;
  readonly sounds: Sounds;
  readonly world: World;
  readonly calls: Calls;
  readonly translations: string[];
  translation: string;
  hintLevel = 0;
  verbs: View["verbs"] = [];
  view: View | null = null;
  status: Status | null = null;

  private readonly main = byId("rea-main");
  private readonly announcer = element("div", { class: "unseen", "aria-live": "polite" });
  private readonly ownLanguage = document.documentElement.lang;
  private readonly transcript: Transcript;
  private readonly prompt: Prompt;
  private readonly viewport: Viewport;
  private readonly countdown: Countdown;
  private readonly bar: Bar;
  private autosave: Autosave | null = null;
  /** Where the autosave goes that this reading's replaces. */
  private aside = PREVIOUS;
  private flags: Flags = {};
  private isNew = true;
  private hasActed = false;
  private scrolledInOpening = 0;
  private bookmarks = "";
  private nextUpdate: { timer: number; at: number } | null = null;

  /** `story` is the key under which all that belongs to this story is stored. */
  constructor(
    readonly engine: Engine,
    private readonly storage: Storage | null,
    private readonly story: string,
  ) {
    const about = engine.ask("open", "");
    const refresh = (): void => this.updateIn(0);
    this.translations = about.translations;
    this.translation = "";
    this.files = new MediaFiles(engine);
    this.sounds = new Sounds(this.files, () => {
      showWhatPlays(this.sounds);
      this.bar.showSound();
    });
    this.world = new World(story, engine, this.act, refresh);
    this.calls = new Calls(story, about.endpoints, this.act, refresh);
    this.transcript = new Transcript(this, this.sounds);
    this.prompt = new Prompt(
      this,
      () => this.start(),
      () => this.world.offer(),
    );
    this.viewport = new Viewport(this.main, this.transcript, this.prompt.element, refresh);
    this.countdown = new Countdown(this.act);
    this.bar = new Bar(this);

    const needs = about.requirements.map((words) => quiet(element("span", { lang: "en" }, words)));
    byId("rea-front").append(...needs);
    byId("rea-column").append(this.transcript.element, this.prompt.element, this.announcer);
    const strips = [this.world.consent.element, this.calls.consent.element, this.calls.waiting];
    const tray = element("footer", { class: "tray", lang: "en", dir: "ltr" }, notices, ...strips);
    tray.append(this.countdown.element);
    this.main.before(this.bar.element);
    this.main.after(tray);
    this.listen();
  }

  private listen(): void {
    const refresh = (): void => this.updateIn(0);
    for (const event of ["focus", "blur"]) addEventListener(event, refresh);
    document.addEventListener(DIALOG_EVENT, refresh);
    const leave = (): void => void this.autosave?.keep(true);
    addEventListener("pagehide", leave);
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) leave();
      refresh();
    });
    addEventListener("keydown", (event) => {
      const isPlain = !event.ctrlKey && !event.altKey && !event.metaKey && !event.repeat;
      const isFree = !isDialogOpen() && !(event.target instanceof HTMLInputElement);
      if (isPlain && isFree && /^[1-9]$/.test(event.key) && setting("keys") === "on") {
        this.prompt.pick(Number(event.key));
      }
    });
  }

  /** Goes on from the reader's kept place, or else starts the story. */
  async open(): Promise<void> {
    const wanted = recall(`translation/${this.story}`) ?? "";
    if (this.translations.includes(wanted)) this.openIn(wanted);
    this.sounds.setLoudness(loudness());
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
  resume(save: StoredSave): void {
    this.begin("resume", [save, this.setting()]);
  }

  translate(translation: string): void {
    const { json } = this.engine.ask("save", ["", new Date().toISOString()]);
    const before = this.translation;
    try {
      this.openIn(translation);
      this.resume({ json, steps: [] });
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
    const isFirst = this.status === null;
    this.autosave?.abandon();
    this.autosave = this.storage && new Autosave(this.engine, this.storage, this.aside, this.story);
    if (!isFirst) this.aside = PREVIOUS;
    if (isFirst) this.replaceOpening();
    this.isNew = true;
    this.hasActed = !isFirst;
    this.world.findNeeds();
    this.update();
    // A reload must not undo a load or a restart, though neither is a move in the story.
    if (!isFirst) this.autosave?.demand();
  }

  /** The page has shown the story's first words so far, and the reader may have scrolled in them. */
  private replaceOpening(): void {
    this.scrolledInOpening = this.main.scrollTop;
    for (const id of ["rea-opening", "rea-status"]) byId(id).remove();
  }

  readonly act: Act = (name, details) => {
    try {
      this.engine.ask(name, details as never);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      tell(sentence(error.message));
      return false;
    }
    this.hasActed ||= name !== "sense" && name !== "reply";
    this.update();
    return true;
  };

  openSaves(): void {
    void this.autosave?.keep(true);
    const canSave = this.status?.can_save ?? false;
    new SavesDialog(this.engine, this.storage, canSave, (save) => this.resume(save));
  }

  followSettings(): void {
    this.sounds.setLoudness(loudness());
    this.bar.showSound();
    this.updateIn(0);
  }

  setHintLevel(level: number): void {
    this.hintLevel = level;
    this.transcript.redraw();
    if (this.view) this.prompt.show(this.view, false);
  }

  blockInView(): number {
    const sight = this.viewport.sight();
    return sight.has_prompt ? Infinity : sight.focus;
  }

  private updateIn(milliseconds: number): void {
    const at = performance.now() + milliseconds;
    if (!this.status || (this.nextUpdate && this.nextUpdate.at <= at)) return;
    clearTimeout(this.nextUpdate?.timer);
    const update = (): void => {
      this.nextUpdate = null;
      this.update(true);
    };
    this.nextUpdate = { at, timer: window.setTimeout(update, milliseconds) };
  }

  /** `looks` says that the page shows all that the engine has told it. */
  update(looks = false): void {
    this.viewport.noteScrolling();
    if (looks && !this.transcript.isWhole) {
      this.transcript.drawMore();
      this.showPrompt();
      this.viewport.hold();
    }
    const frame = this.engine.ask("update", {
      now: this.flags.now === undefined ? performance.now() : 0,
      is_visible: !document.hidden && !isDialogOpen(),
      has_focus: document.hasFocus() || window !== window.top,
      timers: setting("timers"),
      sight: looks && !this.isNew ? this.viewport.sight() : null,
    });
    this.draw(frame);
    const isSettled = looks && !frame.view && !frame.is_busy && this.transcript.isWhole;
    this.main.setAttribute("aria-busy", String(frame.is_busy));
    if (looks) void this.autosave?.keep(false);
    if (!isSettled) this.updateIn(0);
    else if (frame.wake_in !== null) this.updateIn(frame.wake_in);
  }

  private draw({ changes, view, effects, status, is_busy, call }: Frame): void {
    const hasMovedOn = this.isNew || changes.live_from !== this.transcript.liveFrom;
    const hadVerbs = this.verbs.length > 0;
    this.status = status;
    this.view = view ?? this.view;
    this.verbs = this.view?.verbs ?? [];
    this.transcript.apply(changes);
    if (hadVerbs !== this.verbs.length > 0) this.transcript.redraw(changes.live_from);
    if (view) {
      this.prompt.show(
        view,
        effects.some((effect) => "new_question" in effect),
      );
    }
    const isPlaced = effects.some((effect) => "show" in effect || "show_prompt" in effect);
    if (hasMovedOn && !isPlaced) this.showText(changes.live_from);
    for (const effect of effects) this.perform(effect);
    this.isNew &&= is_busy && !isPlaced && changes.length === 0;
    this.showPrompt();
    this.showBookmarks(status.bookmarks);
    this.countdown.show(status);
    if (this.view) this.bar.show(status, this.view);
    this.calls.follow(call);
    if (status.is_trying) this.tryLock();
  }

  private showPrompt(): void {
    this.prompt.element.classList.toggle("early", this.transcript.end < this.transcript.length);
  }

  /** Brings the text from `block` on into view, and a screen reader to its start. */
  private showText(block: number): void {
    this.transcript.drawAround(block);
    this.showPrompt();
    if (this.scrolledInOpening > 0 && block === 0) this.main.scrollTop = this.scrolledInOpening;
    else this.viewport.showFrom(block, !this.isNew);
    this.scrolledInOpening = 0;
    this.focusAt(block);
  }

  private focusAt(block: number): void {
    // A page in a frame must not take the keyboard from the page around it.
    if (isDialogOpen() || (!this.hasActed && window !== window.top)) return;
    let target = this.transcript.at(block);
    while (target?.hidden) target = this.transcript.at(++block);
    target = this.hasActed ? (target ?? this.prompt.element) : this.main;
    if (!target.hasAttribute("tabindex")) target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }

  private perform(effect: Effect): void {
    if ("play" in effect) this.sounds.play(effect.play);
    else if ("stop" in effect) this.sounds.stop(effect.stop);
    else if ("keep_only" in effect) this.sounds.keepOnly(effect.keep_only);
    else if ("vibrate" in effect) this.world.vibrate(this.main);
    else if ("remark" in effect) this.prompt.say(effect.remark);
    else if ("lock_opened" in effect) this.world.findNeeds();
    else if ("show_prompt" in effect) this.showText(this.transcript.length);
    else if ("open_story" in effect) {
      tell(`This leads to another story, “${effect.open_story}”, which is not in this page.`);
    } else if ("show" in effect) {
      this.transcript.drawAround(effect.show.block);
      this.showPrompt();
      this.viewport.showLine(effect.show);
      this.focusAt(effect.show.block);
    } else if ("reveal" in effect && !this.isNew) {
      this.transcript.drawAround(effect.reveal);
      this.showPrompt();
      this.viewport.showFrom(effect.reveal, true);
      setText(this.announcer, this.engine.ask("announcement", null));
    }
  }

  private showBookmarks(bookmarks: Place[]): void {
    const drawn = JSON.stringify([bookmarks, this.transcript.start, this.transcript.end]);
    if (drawn === this.bookmarks) return;
    this.bookmarks = drawn;
    for (const old of this.main.querySelectorAll(".bookmarked")) old.classList.remove("bookmarked");
    for (const { block } of bookmarks) this.transcript.at(block)?.classList.add("bookmarked");
  }

  /** It takes a moment, so the reader is told first. */
  private tryLock(): void {
    if (this.prompt.element.hasAttribute("aria-busy")) return;
    this.prompt.element.setAttribute("aria-busy", "true");
    this.prompt.say("Trying your answer…");
    setTimeout(() => {
      this.prompt.element.removeAttribute("aria-busy");
      this.act("try_lock", null);
    }, 50);
  }
}

// Drives the engine: passes on what the reader does, and draws what comes of it.

import { Bar } from "./bar";
import { showWhatPlays } from "./blocks";
import { Calls } from "./calls";
import { Countdown } from "./countdown";
import { DIALOG_EVENT, isDialogOpen, notices, tell } from "./dialog";
import { byId, element, quiet, sentence, setText, type Child } from "./dom";
import { Refusal, type Engine } from "./engine";
import { MediaFiles, type Outside } from "./media";
import { Prompt } from "./prompt";
import type { About, Act, Effect, Frame, Place, Status, View } from "./protocol";
import type { Stage } from "./runs";
import { loudness, setting } from "./settings";
import { Sounds } from "./sounds";
import { Transcript } from "./transcript";
import { Viewport } from "./viewport";
import { World } from "./world";

export type Command = [label: string, work: () => void];

/** What differs between reading alone and in a group. */
export interface Owner {
  /** The key under which all that belongs to this story is stored. */
  readonly story: string;
  readonly outside: Outside;
  /** In milliseconds, by a clock that never goes back. */
  now(): number;
  /** `isDrawn` says that the page shows all that the engine has told it. */
  afterUpdate(isDrawn: boolean): void;
  /** These are for the menu and for Settings. */
  commands(): Command[];
  settings(): Child;
  /** Only a reader who is alone can do these. */
  restart?(): void;
  openSaves?(): void;
}

export class Reader implements Stage {
  readonly files: MediaFiles;
  readonly sounds: Sounds;
  readonly world: World;
  readonly calls: Calls;
  readonly tray = element("footer", { class: "tray", lang: "en", dir: "ltr" });
  hintLevel = 0;
  verbs: View["verbs"] = [];
  view: View | null = null;
  status: Status | null = null;

  private readonly main = byId("rea-main");
  private readonly announcer = element("div", { class: "unseen", "aria-live": "polite" });
  private readonly transcript: Transcript;
  private readonly prompt: Prompt;
  private readonly viewport: Viewport;
  private readonly countdown: Countdown;
  private readonly bar: Bar;
  private isNew = true;
  private hasActed = false;
  private scrolledInOpening = 0;
  private bookmarks = "";
  private nextUpdate: { timer: number; at: number } | null = null;

  constructor(
    readonly engine: Engine,
    about: About,
    private readonly owner: Owner,
  ) {
    const { story, outside } = owner;
    const refresh = (): void => this.updateIn(0);
    this.files = new MediaFiles(engine, outside);
    this.sounds = new Sounds(this.files, () => {
      showWhatPlays(this.sounds);
      this.bar.showSound();
    });
    this.world = new World(story, engine, this.act, refresh);
    this.calls = new Calls(story, about.endpoints, this.act, refresh);
    this.transcript = new Transcript(this, this.sounds);
    this.prompt = new Prompt(
      this,
      () => owner.restart?.(),
      () => this.world.offer(),
    );
    this.viewport = new Viewport(this.main, this.transcript, this.prompt.element, refresh);
    this.countdown = new Countdown(this.act);
    this.bar = new Bar(this, owner);
    this.sounds.setLoudness(loudness());

    const needs = about.requirements.map((words) => quiet(element("span", { lang: "en" }, words)));
    byId("rea-front").append(...needs);
    byId("rea-column").append(this.transcript.element, this.prompt.element, this.announcer);
    const strips = [this.world.consent.element, this.calls.consent.element, this.calls.waiting];
    this.tray.append(notices, ...strips, this.countdown.element);
    this.main.before(this.bar.element);
    this.main.after(this.tray);
    this.listen();
  }

  private listen(): void {
    const refresh = (): void => this.updateIn(0);
    for (const event of ["focus", "blur"]) addEventListener(event, refresh);
    document.addEventListener(DIALOG_EVENT, refresh);
    document.addEventListener("visibilitychange", refresh);
    addEventListener("keydown", (event) => {
      const isPlain = !event.ctrlKey && !event.altKey && !event.metaKey && !event.repeat;
      const isFree = !isDialogOpen() && !(event.target instanceof HTMLInputElement);
      const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
      if (isUndo && isFree && this.status?.can_undo) this.act("go_back", null);
      if (isPlain && isFree && /^[1-9]$/.test(event.key) && setting("keys") === "on") {
        this.prompt.pick(Number(event.key));
      }
    });
  }

  /** Call it when the engine has turned to another reading. */
  begin(): void {
    const isFirst = this.status === null;
    if (isFirst) this.replaceOpening();
    this.isNew = true;
    this.hasActed = !isFirst;
    this.world.findNeeds();
    this.update();
  }

  /** The page has shown the story's first words so far, and the reader may have scrolled in them. */
  private replaceOpening(): void {
    this.scrolledInOpening = this.main.scrollTop;
    for (const id of ["rea-opening", "rea-status"]) document.getElementById(id)?.remove();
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

  get isAtStart(): boolean {
    return this.transcript.liveFrom === 0;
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
      now: this.owner.now(),
      is_visible: !document.hidden && !isDialogOpen(),
      has_focus: document.hasFocus() || window !== window.top,
      timers: setting("timers"),
      sight: looks && !this.isNew ? this.viewport.sight() : null,
    });
    this.draw(frame);
    const isSettled = looks && !frame.view && !frame.is_busy && this.transcript.isWhole;
    this.main.setAttribute("aria-busy", String(frame.is_busy));
    this.owner.afterUpdate(looks);
    if (!isSettled) this.updateIn(0);
    else if (frame.wake_in !== null) this.updateIn(frame.wake_in);
  }

  private draw({ changes, view, effects, status, is_busy, call }: Frame): void {
    if (effects.some((effect) => "restarted" in effect)) {
      this.isNew = true;
      this.world.findNeeds();
    }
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
    this.main.classList.toggle("no-undo", !status.can_undo);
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

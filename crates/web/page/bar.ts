// The bar above the text, and the menu that it opens.

import { openDialog, openPopup } from "./dialog";
import { button, element, quiet, row, setEnabled, setText, storyText, type Child } from "./dom";
import { openCheckpoints, openContents, openInventory } from "./lists";
import { remember } from "./preferences";
import type { Status, View } from "./protocol";
import type { Reader } from "./reader";
import { choice, isMuted, openSettings } from "./settings";

const HINT_LEVELS = 9;

export class Bar {
  readonly element = element("header", { class: "bar", lang: "en", dir: "ltr" });
  private readonly chapter = element("span", { class: "chapter", dir: "auto" });
  private readonly progress = element("div", { class: "progress" });
  private readonly undo: HTMLElement;
  private readonly inventory: HTMLElement;
  private readonly sound: HTMLElement;
  private readonly menu: HTMLElement;

  constructor(private readonly reader: Reader) {
    this.undo = button("Undo", () => reader.status?.can_undo && reader.act("go_back", null));
    this.inventory = button("Inventory", () => this.openInventory(), { hidden: "" });
    this.sound = button("Mute", () => this.toggleSound(), { hidden: "" });
    this.menu = button("Menu", () => this.openMenu(), { "aria-haspopup": "dialog" });
    const wide = (label: string, open: () => void): Child => button(label, open, { class: "wide" });
    this.element.append(
      element(
        "nav",
        { "aria-label": "Reading" },
        element("span", { class: "title" }, storyText(document.title)),
        this.chapter,
        this.inventory,
        this.sound,
        this.undo,
        wide("Contents", () => this.openContents()),
        wide("Saves", () => reader.openSaves()),
        this.menu,
      ),
      this.progress,
    );
  }

  show(status: Status, view: View): void {
    this.chapter.lang = document.documentElement.lang;
    setText(this.chapter, status.chapter === document.title ? "" : status.chapter);
    this.progress.style.scale = `${status.progress} 1`;
    setEnabled(this.undo, status.can_undo);
    this.inventory.hidden = view.inventory.length + view.coins.length === 0;
    this.showSound();
  }

  showSound(): void {
    const { world, sounds } = this.reader;
    this.sound.hidden = !world.needs.has_sound;
    setText(this.sound, isMuted() ? "Unmute" : sounds.isHeldBack ? "Sound on" : "Mute");
  }

  /** Any press lets the sounds start that the browser has held back. */
  private toggleSound(): void {
    remember("muted", String(!isMuted() && !this.reader.sounds.isHeldBack));
    this.reader.followSettings();
  }

  private openContents(): void {
    openContents(this.reader, this.reader.blockInView());
  }

  private openInventory(): void {
    if (this.reader.view) openInventory(this.reader, this.reader.view);
  }

  private openMenu(): void {
    const { reader } = this;
    const { status, view, world, calls } = reader;
    if (!status || !view) return;
    const item = (label: string, work: () => unknown): Child =>
      button(label, () => {
        popup.close();
        work();
      });
    const bookmark = status.is_bookmarked ? "Remove bookmark" : "Bookmark this place";
    const items = [
      item("Contents", () => this.openContents()),
      item(bookmark, () => reader.act("toggle_bookmark", null)),
      item("Saves", () => reader.openSaves()),
      status.has_checkpoints && item("Checkpoints", () => openCheckpoints(reader, status.can_save)),
      view.has_hints && item("Hints", () => this.openHints()),
      world.isUsed && item("The world around you", () => world.open()),
      calls.endpoints.length > 0 && item("Internet access", () => calls.open()),
      item("Settings", () => openSettings(() => reader.followSettings(), this.languages())),
      item("Start again", () => this.confirmRestart()),
    ];
    const list = element("div", { class: "list menu", lang: "en", dir: "ltr" }, ...items);
    const popup = openPopup(this.menu, "Menu", list);
    list.querySelector("button")?.focus();
  }

  private openHints(): void {
    const levels = Array.from({ length: HINT_LEVELS + 1 }, (_, level): [string, Child] => [
      String(level),
      level === 0 ? "Off" : String(level),
    ]);
    const pick = (level: string): void => this.reader.setHintLevel(Number(level));
    openDialog(
      "Hints",
      quiet("Words that have a hint are marked. A higher level gives more away."),
      choice("Level", levels, String(this.reader.hintLevel), pick),
    );
  }

  private languages(): Child {
    const { translations, translation } = this.reader;
    const named = translations.map((tag): [string, Child] => [tag, ownName(tag)]);
    const pick = (tag: string): void => this.reader.translate(tag);
    return (
      named.length > 0 && choice("Language", [["", "As written"], ...named], translation, pick)
    );
  }

  private confirmRestart(): void {
    const restart = (): void => {
      dialog.close();
      this.reader.start();
    };
    const dialog = openDialog(
      "Start again?",
      element("p", {}, "The story starts from its beginning."),
      row(
        button("Start again", restart, { class: "primary" }),
        button("Keep reading", () => dialog.close()),
      ),
    );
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

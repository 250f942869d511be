// The bar above the text, and the menu that it opens.

import { openDialog, openPopup } from "./dialog";
import { button, element, quiet, setEnabled, setText, storyText, type Child } from "./dom";
import { openCheckpoints, openContents, openInventory } from "./lists";
import { remember } from "./preferences";
import type { Status, View } from "./protocol";
import type { Owner, Reader } from "./reader";
import { choice, isMuted, openSettings } from "./settings";

const HINT_LEVELS = 9;

export class Bar {
  readonly element = element("header", { class: "bar", lang: "en", dir: "ltr", hidden: "" });
  private readonly chapter = element("span", { class: "chapter", dir: "auto" });
  private readonly progress = element("div", { class: "progress" });
  private readonly undo: HTMLElement;
  private readonly inventory: HTMLElement;
  private readonly sound: HTMLElement;
  private readonly menu: HTMLElement;

  constructor(
    private readonly reader: Reader,
    private readonly owner: Owner,
  ) {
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
        element("span", { class: "place" }, this.chapter),
        this.inventory,
        this.sound,
        this.undo,
        wide("Contents", () => this.openContents()),
        "openSaves" in owner && wide("Saves", () => owner.openSaves?.()),
        this.menu,
      ),
      this.progress,
    );
  }

  show(status: Status, view: View): void {
    this.element.hidden = false;
    this.chapter.lang = document.documentElement.lang;
    setText(this.chapter, status.chapter === document.title ? "" : status.chapter);
    this.progress.style.scale = `${status.progress} 1`;
    setEnabled(this.undo, status.can_undo);
    this.undo.hidden = !status.can_undo && !this.owner.openSaves;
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
    const { reader, owner } = this;
    const isAlone = "openSaves" in owner;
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
      isAlone && item("Saves", () => owner.openSaves?.()),
      isAlone &&
        status.has_checkpoints &&
        item("Checkpoints", () => openCheckpoints(reader, status.can_save)),
      view.has_hints && item("Hints", () => this.openHints()),
      world.isUsed && item("The world around you", () => world.open()),
      calls.endpoints.length > 0 && item("Internet access", () => calls.open()),
      item("Settings", () => openSettings(() => reader.followSettings(), owner.settings())),
      ...owner.commands().map(([label, work]) => item(label, work)),
    ];
    const list = element("div", { class: "list menu", lang: "en", dir: "ltr" }, ...items);
    const popup = openPopup(this.menu, "Menu", list);
    list.querySelector("button")?.focus();
    list.addEventListener("keydown", (event) => {
      const buttons = [...list.querySelectorAll("button")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const at = buttons.findIndex((it) => it === event.target);
      buttons.at((at + step) % buttons.length)?.focus();
    });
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
}

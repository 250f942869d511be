// The text so far. What is near the view is drawn at once, and the rest of a long book bit by bit.

import { drawBlock, hasRoles } from "./blocks";
import { element } from "./dom";
import type { Block, Changes } from "./protocol";
import type { Stage } from "./runs";
import type { Sounds } from "./sounds";

/** Blocks are grouped, so that adding one does not make the browser go over all the others. */
const SHEET_BLOCKS = 100;
/** More than any screen holds. */
const SCREENFUL = 60;
const BATCH = 200;

export class Transcript {
  readonly element = element("div", { class: "transcript" });
  /** The blocks from `start` to `end` are drawn. */
  start = 0;
  end = 0;
  length = 0;
  liveFrom = 0;
  private readonly drawn: HTMLElement[] = [];
  private readonly sheets: HTMLElement[] = [];
  /** These look different once they are past, and when hints or verbs change. */
  private readonly withRoles = new Map<number, Block>();

  constructor(
    private readonly stage: Stage,
    private readonly sounds: Sounds,
  ) {}

  get isWhole(): boolean {
    return this.start === 0 && this.end === this.length;
  }

  at(block: number): HTMLElement | undefined {
    return this.drawn[block];
  }

  apply({ kept, rewritten, length, live_from }: Changes): void {
    for (const gone of this.drawn.splice(kept)) (gone as HTMLElement | undefined)?.remove();
    for (const gone of this.sheets.splice(Math.ceil(kept / SHEET_BLOCKS))) {
      (gone as HTMLElement | undefined)?.remove();
    }
    for (let index = kept; index < this.end; index++) this.withRoles.delete(index);
    this.end = Math.min(this.end, kept);
    this.start = Math.min(this.start, this.end);
    this.length = length;
    const changed = [this.liveFrom, live_from].sort((a, b) => a - b) as [number, number];
    this.liveFrom = live_from;
    this.redraw(...changed);
    for (const index of rewritten) if (this.drawn[index]) this.draw(index, index + 1);
  }

  /** Draws again those of these blocks that have roles. */
  redraw(from = this.start, to = this.end): void {
    for (let index = from; index < Math.min(to, this.end); index++) {
      const block = this.withRoles.get(index);
      if (block) this.place(block, index);
    }
  }

  /** Makes sure that a screenful on either side of `block` is drawn. */
  drawAround(block: number): void {
    const from = Math.max(Math.min(block, this.length) - SCREENFUL, 0);
    const to = Math.min(block + SCREENFUL, this.length);
    if (this.start === this.end) this.start = this.end = from;
    this.extendTo(from, to);
  }

  drawMore(): void {
    if (this.end < this.length) this.extendTo(this.start, this.end + BATCH);
    else this.extendTo(this.start - BATCH, this.end);
  }

  private extendTo(from: number, to: number): void {
    const [start, end] = [this.start, this.end];
    this.start = Math.max(Math.min(from, start), 0);
    this.end = Math.min(Math.max(to, end), this.length);
    this.draw(end, this.end);
    this.draw(this.start, start, true);
  }

  private draw(from: number, to: number, isBackwards = false): void {
    if (from >= to) return;
    const blocks = [...this.stage.engine.ask("blocks", [from, to]).entries()];
    if (isBackwards) blocks.reverse();
    for (const [offset, block] of blocks) this.place(block, from + offset);
  }

  private place(block: Block, index: number): void {
    if (hasRoles(block)) this.withRoles.set(index, block);
    const made = drawBlock(block, index, index >= this.liveFrom, this.stage, this.sounds);
    const before = this.drawn[index];
    this.drawn[index] = made;
    if (before) {
      replaceKeepingFocus(before, made);
      return;
    }
    const number = Math.floor(index / SHEET_BLOCKS);
    let sheet = this.sheets[number];
    if (!sheet) {
      sheet = this.sheets[number] = element("div");
      this.element.insertBefore(sheet, this.sheets[number + 1] ?? null);
    }
    const next = this.drawn[index + 1];
    sheet.insertBefore(made, next?.parentNode === sheet ? next : null);
  }
}

/** A word that cycles keeps the keyboard, though its paragraph is drawn anew. */
function replaceKeepingFocus(old: HTMLElement, made: HTMLElement): void {
  const controls = (of: HTMLElement): HTMLElement[] => [
    ...of.querySelectorAll<HTMLElement>("[role]"),
  ];
  const focused = controls(old).findIndex((control) => control === document.activeElement);
  old.replaceWith(made);
  controls(made)[focused]?.focus({ preventScroll: true });
}

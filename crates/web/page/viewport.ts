// Where the reader is on the page. That holds, to the line, while the text is set differently.

import { wordsOf } from "./blocks";
import type { Place, Sight } from "./protocol";
import type { Transcript } from "./transcript";

const GLIDE_MILLISECONDS = 280;
/** In ems: what stays in view above new text, and above a line that is put at the top. */
const CONTEXT = 4;
const ABOVE_PLACE = 0.4;
/** In ems: how much of something must show for it to count as seen. */
const GLIMPSE = 1.5;

/** A place, and how many pixels below the top of the view it is kept. */
interface Anchor {
  place: Place;
  depth: number;
}

export class Viewport {
  private anchor: Anchor | null = null;
  /** Where this last scrolled to. The reader has scrolled if the view is anywhere else. */
  private position = 0;
  private glide: { from: number; start: number } | null = null;

  constructor(
    private readonly scroller: HTMLElement,
    private readonly transcript: Transcript,
    private readonly prompt: HTMLElement,
    onMove: () => void,
  ) {
    scroller.addEventListener("scroll", () => {
      if (this.noteScrolling()) onMove();
    });
    const observer = new ResizeObserver(() => {
      this.hold();
      onMove();
    });
    for (const watched of [scroller, transcript.element, prompt]) observer.observe(watched);
  }

  /** Call it before the text changes. Returns whether the reader has scrolled. */
  noteScrolling(): boolean {
    if (Math.abs(this.scroller.scrollTop - this.position) < 1) return false;
    const isClamped = this.position > this.furthest() + 1;
    this.position = this.scroller.scrollTop;
    if (isClamped && this.position >= this.furthest() - 1) return false;
    this.glide = null;
    const place = this.firstLine(this.position);
    this.anchor = { place, depth: this.topOf(place) - this.position };
    return true;
  }

  showLine(place: Place): void {
    const isStart = place.block === 0 && place.byte === 0;
    this.transcript.drawAround(place.block);
    this.goTo({ place, depth: isStart ? Infinity : ABOVE_PLACE * this.em() }, false);
  }

  /** The options come after the last block. */
  showFrom(block: number, glides: boolean): void {
    this.transcript.drawAround(block);
    const depth = block === 0 ? Infinity : CONTEXT * this.em();
    this.goTo({ place: { block, byte: 0 }, depth }, glides);
  }

  private goTo(anchor: Anchor, glides: boolean): void {
    this.anchor = anchor;
    this.position = this.scroller.scrollTop;
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches || document.hidden;
    this.glide = glides && !isCalm ? { from: this.position, start: performance.now() } : null;
    this.hold();
  }

  /** Scrolls to where the view belongs now. */
  hold(): void {
    if (!this.anchor) return;
    let position = this.destination();
    const { glide } = this;
    if (glide) {
      const left = Math.max(1 - (performance.now() - glide.start) / GLIDE_MILLISECONDS, 0);
      position += (glide.from - position) * left ** 3;
      if (left === 0) this.glide = null;
      else
        requestAnimationFrame(() => this.glide === glide && !this.noteScrolling() && this.hold());
    }
    if (Math.abs(position - this.scroller.scrollTop) >= 1) this.scroller.scrollTop = position;
    this.position = this.scroller.scrollTop;
  }

  /** What is in view, or will be once a glide is over. */
  sight(): Sight {
    const top = this.destination();
    const bottom = top + this.scroller.clientHeight - GLIMPSE * this.em();
    const { end, length } = this.transcript;
    const isAtEnd = top >= this.furthest() - 1;
    const has_prompt = end === length && (isAtEnd || this.topOfElement(this.prompt) <= bottom);
    // A line that has been put at the top stays the place, or it would drift with each new size.
    const isHeld = this.anchor && Math.abs(this.topOf(this.anchor.place) - top) <= this.em();
    const place = isHeld && this.anchor ? this.anchor.place : this.firstLine(top);
    return {
      top: place,
      focus: Math.max(this.blockAt(top + this.scroller.clientHeight / 3), place.block),
      end: has_prompt ? length : Math.min(this.blockAt(bottom) + 1, length),
      has_prompt,
    };
  }

  private destination(): number {
    if (!this.anchor) return this.scroller.scrollTop;
    const wanted = this.topOf(this.anchor.place) - this.anchor.depth;
    return Math.min(Math.max(wanted, 0), this.furthest());
  }

  private furthest(): number {
    return this.scroller.scrollHeight - this.scroller.clientHeight;
  }

  private em(): number {
    return parseFloat(getComputedStyle(this.transcript.element).fontSize);
  }

  /** Turns a height on the screen into one in the scrolled text. */
  private inText(y: number): number {
    return y - this.scroller.getBoundingClientRect().top + this.scroller.scrollTop;
  }

  private topOfElement(drawn: Element): number {
    return this.inText(drawn.getBoundingClientRect().top);
  }

  /** The first element from `block` on that takes up room. */
  private shownFrom(block: number): HTMLElement {
    for (let index = block; index < this.transcript.end; index++) {
      const drawn = this.transcript.at(index);
      if (drawn && !drawn.hidden) return drawn;
    }
    return this.prompt;
  }

  private topOf({ block, byte }: Place): number {
    const drawn = this.shownFrom(block);
    if (byte === 0 || drawn !== this.transcript.at(block)) return this.topOfElement(drawn);
    const words = wordsOf(drawn);
    const before = new TextEncoder().encode(words.textContent).slice(0, byte);
    const character = characterAt(words, new TextDecoder().decode(before).length);
    return character ? this.inText(character.top) : this.topOfElement(drawn);
  }

  /** The first block that reaches below `y`. */
  private blockAt(y: number): number {
    return firstWhere(this.transcript.start, this.transcript.end, (block) => {
      const drawn = this.shownFrom(block);
      return drawn === this.prompt || this.inText(drawn.getBoundingClientRect().bottom) > y;
    });
  }

  /** The start of the first line of which at least half is below `y`. */
  private firstLine(y: number): Place {
    const block = this.blockAt(y);
    const drawn = this.transcript.at(block);
    if (!drawn || drawn.hidden || this.topOfElement(drawn) >= y) return { block, byte: 0 };
    const words = wordsOf(drawn);
    const text = words.textContent;
    if (text === "" || drawn.matches("figure")) return { block, byte: 0 };
    const offset = firstWhere(0, text.length, (at) => {
      const character = characterAt(words, at);
      return !character || this.inText((character.top + character.bottom) / 2) > y;
    });
    if (offset === text.length) return { block: block + 1, byte: 0 };
    return { block, byte: new TextEncoder().encode(text.slice(0, offset)).length };
  }
}

/** The first number from `low` for which `holds` is true, as it is for all after that. */
function firstWhere(low: number, high: number, holds: (at: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function characterAt(words: HTMLElement, offset: number): DOMRect | undefined {
  const texts = document.createTreeWalker(words, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text instanceof Text; text = texts.nextNode()) {
    if (offset < text.length) {
      const range = document.createRange();
      range.setStart(text, offset);
      range.setEnd(text, offset + 1);
      // At the start of a line, the first rectangle is the end of the line before.
      return [...range.getClientRects()].at(-1);
    }
    offset -= text.length;
  }
  return undefined;
}

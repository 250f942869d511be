// Draws one block of the transcript.

import { button, element, type Child } from "./dom";
import type { Block, Media, ParagraphKind } from "./protocol";
import { text, type Stage } from "./runs";
import type { Sounds } from "./sounds";

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"] as const;
const soundOf = new WeakMap<Element, Media>();

export function hasRoles(block: Block): boolean {
  return "paragraph" in block && block.paragraph.runs.some((run) => run.role);
}

/** The part of a block's element that holds exactly its text. */
export function wordsOf(drawn: HTMLElement): HTMLElement {
  return drawn.querySelector(":scope > .words") ?? drawn;
}

export function drawBlock(
  block: Block,
  index: number,
  isLive: boolean,
  stage: Stage,
  sounds: Sounds,
): HTMLElement {
  if ("paragraph" in block) {
    const { kind = "plain", runs } = block.paragraph;
    const drawn = paragraph(kind, text(runs, isLive ? index : null, stage));
    // A label with no text yet, or a tag of Loreline's.
    drawn.hidden = runs.every(({ text, role }) => text === "" && !role?.note && !role?.hint);
    if (/\p{L}/u.test(drawn.textContent)) drawn.dir = "auto";
    return drawn;
  }
  if ("rule" in block) return element("hr", { "data-weight": String(block.rule.weight) });
  if ("notice" in block) return element("p", { class: "notice", lang: "en" }, block.notice);
  if ("answer" in block) {
    // The keyboard has Undo, and would otherwise have to pass every answer so far.
    const name = "Go back to this choice";
    const attributes = { class: "way-back", tabindex: "-1", title: name, lang: "en" };
    const back = button(null, () => stage.act("go_back", index), attributes);
    return element("p", { class: "answer", dir: "auto" }, words([block.answer]), back);
  }
  const { media } = block;
  if (media.kind === "audio") return sound(media, sounds);
  return media.kind === "image" ? stage.files.picture(media) : stage.files.film(media);
}

function words(children: Child[]): HTMLElement {
  return element("span", { class: "words" }, ...children);
}

export function paragraph(kind: ParagraphKind, children: Child[]): HTMLElement {
  if (kind === "plain") return element("p", {}, ...children);
  if (kind === "caption") return element("p", { class: "caption" }, ...children);
  // The keyboard must be able to scroll it sideways.
  if (kind === "verbatim") return element("pre", { tabindex: "0" }, ...children);
  if ("heading" in kind) return element(HEADINGS[kind.heading.level - 1] ?? "h6", {}, ...children);
  if ("dialogue" in kind) {
    const speaker = element("span", { class: "speaker" }, kind.dialogue.speaker);
    return element("p", { class: "speech" }, speaker, words(children));
  }
  const drawn =
    "quote" in kind
      ? element("blockquote", {}, ...children)
      : element("p", { class: `aligned ${kind.aligned.align}` }, ...children);
  const steps = "quote" in kind ? kind.quote.depth : kind.aligned.indent;
  drawn.style.setProperty("--steps", String(steps));
  return drawn;
}

/** A sound that starts by itself and has no caption is only heard. */
function sound(media: Media, sounds: Sounds): HTMLElement {
  const toggle = button(media.text || "Sound", () => sounds.toggle(media), { dir: "auto" });
  soundOf.set(toggle, media);
  toggle.setAttribute("aria-pressed", String(sounds.isPlaying(media)));
  const drawn = element("p", { class: "sound" }, toggle);
  drawn.hidden = media.autoplay && media.text === "";
  return drawn;
}

export function showWhatPlays(sounds: Sounds): void {
  for (const toggle of document.querySelectorAll(".sound button")) {
    const media = soundOf.get(toggle);
    if (media) toggle.setAttribute("aria-pressed", String(sounds.isPlaying(media)));
  }
}

// Text with its styles, and the words in it that do something.

import { paint } from "./colors";
import { openPopup } from "./dialog";
import { button, capitalised, element, type Child } from "./dom";
import type { Engine } from "./engine";
import type { MediaFiles } from "./media";
import type { Act, Role, Run, View } from "./protocol";

/** What drawing text depends on. */
export interface Stage {
  engine: Engine;
  files: MediaFiles;
  act: Act;
  hintLevel: number;
  verbs: View["verbs"];
}

/** Neighbouring runs with one role. `first` is the index of the first. */
interface Stretch {
  role: Role | undefined;
  first: number;
  runs: Run[];
}

/** What pressing a word does. */
interface Use {
  kind: "link" | "button" | "cycle" | "target" | "note" | "hint" | "card";
  press: (word: HTMLElement) => unknown;
}

const TAGS = { bold: "strong", italic: "em", underline: "u", strike: "s", mono: "code" } as const;

export function plainText(runs: Run[]): string {
  return runs.map((run) => run.text).join("");
}

export function styled(runs: Run[]): Child[] {
  return runs.map(({ text, style = {} }) => {
    let words: HTMLElement | string = text;
    for (const [name, tag] of Object.entries(TAGS)) {
      if (style[name as keyof typeof TAGS]) words = element(tag, {}, words);
    }
    if (style.color) {
      words = element("span", {}, words);
      paint(words, style.color);
    }
    return words;
  });
}

function stretches(runs: Run[]): Stretch[] {
  const found: Stretch[] = [];
  runs.forEach((run, first) => {
    const last = found.at(-1);
    if (last && JSON.stringify(last.role) === JSON.stringify(run.role)) last.runs.push(run);
    else found.push({ role: run.role, first, runs: [run] });
  });
  return found;
}

/** `liveBlock` is the block that the text is, if its links can still be followed. */
export function text(runs: Run[], liveBlock: number | null, stage: Stage): Child[] {
  return stretches(runs).flatMap((stretch) => {
    const use = opening(stretch, stage) ?? moving(stretch, liveBlock, stage);
    if (use) return [pressable(stretch.runs, use)];
    const words = styled(stretch.runs);
    return stretch.role?.button ? [element("span", { class: "button spent" }, ...words)] : words;
  });
}

/** A button cannot hold another, so the cards, notes and hints of an option stand beside it. */
export function asides(label: Run[], stage: Stage): Child[] {
  return stretches(label).map((stretch) => {
    const use = opening(stretch, stage);
    if (!use) return null;
    const name = `${capitalised(use.kind)}: ${plainText(stretch.runs)}`;
    const aside = button(null, () => use.press(aside), { class: "aside", "aria-label": name });
    return aside;
  });
}

/** It is no <button>, since that cannot break across lines. */
function pressable(runs: Run[], { kind, press }: Use): HTMLElement {
  const isLink = kind === "link";
  const opens = !isLink && kind !== "button" && kind !== "cycle";
  const attributes = {
    class: kind,
    role: isLink ? "link" : "button",
    tabindex: "0",
    "aria-haspopup": opens ? "dialog" : undefined,
    "aria-label": plainText(runs).trim() === "" ? capitalised(kind) : undefined,
  };
  const word = element("span", attributes, ...styled(runs));
  word.addEventListener("click", () => press(word));
  word.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && (isLink || event.key !== " ")) return;
    event.preventDefault();
    press(word);
  });
  return word;
}

function opening({ role }: Stretch, stage: Stage): Use | null {
  const { note, card, hint = [] } = role ?? {};
  const paragraph = (...words: Child[]): Child => element("p", { dir: "auto" }, ...words);
  if (note) {
    return { kind: "note", press: (word) => openPopup(word, "Note", paragraph(...styled(note))) };
  }
  if (card !== undefined) return { kind: "card", press: (word) => openCard(word, card, stage) };
  const hints = hint.filter(([level]) => level <= stage.hintLevel).map(([, words]) => words);
  if (hints.length === 0) return null;
  return {
    kind: "hint",
    press: (word) => openPopup(word, "Hint", ...hints.map((words) => paragraph(words))),
  };
}

function moving({ role, first, runs }: Stretch, block: number | null, stage: Stage): Use | null {
  if (!role || block === null) return null;
  const press = (): boolean => stage.act("tap", { block, run: first });
  if (role.link || role.story !== undefined) return { kind: "link", press };
  if (role.button) return { kind: "button", press };
  if (role.cycle) return { kind: "cycle", press };
  const { target } = role;
  if (target === undefined || stage.verbs.length === 0) return null;
  const offerVerbs = (word: HTMLElement): void => {
    const verbs = stage.verbs.map(({ id, label }) =>
      button(label, () => {
        popup.close();
        stage.act("verb", [id, target]);
      }),
    );
    const popup = openPopup(word, plainText(runs), element("div", { class: "list" }, ...verbs));
    verbs[0]?.focus();
  };
  return { kind: "target", press: offerVerbs };
}

export function openCard(beside: Element, id: string, stage: Stage): void {
  const { name, image, fields } = stage.engine.ask("card", id);
  const prose = ["title", "description"];
  const paragraphs = prose.flatMap((wanted) =>
    fields
      .filter(([key]) => key === wanted)
      .map(([, runs]) => element("p", { class: `card-${wanted}`, dir: "auto" }, ...styled(runs))),
  );
  const details = fields
    .filter(([key]) => !prose.includes(key))
    .flatMap(([key, runs]) => [
      element("dt", {}, capitalised(key.replaceAll("_", " "))),
      element("dd", { dir: "auto" }, ...styled(runs)),
    ]);
  openPopup(
    beside,
    name,
    image && stage.files.picture(image),
    element("h2", { dir: "auto" }, name),
    ...paragraphs,
    details.length > 0 && element("dl", {}, ...details),
  );
}

// What follows the text: the options, a question, a wait or the end.

import { button, element, fill, form, quiet, row, sentence, setText, type Child } from "./dom";
import { setEnabled } from "./dom";
import type { AnswerField, Footer, Run, View } from "./protocol";
import { asides, styled, type Stage } from "./runs";

const LONGEST_ANSWER = 2000;

export function optionButton(index: number, words: Child[], choose: () => unknown): HTMLElement {
  const number = element("span", { class: "number", "aria-hidden": "true" }, String(index + 1));
  const made = button(number, choose, { class: "option" });
  made.append(element("span", { class: "words", dir: "auto" }, ...words));
  return made;
}

export class Prompt {
  readonly element = element("div", { class: "prompt" });
  private readonly options = element("div", { class: "options", role: "group" });
  private readonly footer = element("div", { class: "footer", lang: "en" });
  private readonly remark = element("p", { class: "remark", role: "status", id: "rea-remark" });
  private field: HTMLInputElement | null = null;
  /** What the two parts were last drawn from. Drawing them again would lose the focus. */
  private drawn = { options: "", footer: "" };

  constructor(
    private readonly stage: Stage,
    private readonly restart: () => void,
    /** More for a story that waits for something that the reader can tell it. */
    private readonly whileWaiting: () => Child,
  ) {
    this.options.setAttribute("aria-label", "Options");
    this.element.append(this.options, this.footer);
  }

  show(view: View, isNewQuestion: boolean): void {
    const options = JSON.stringify([view.options, view.disabled, this.stage.hintLevel]);
    if (isNewQuestion || options !== this.drawn.options) {
      const option = (label: Run[], index: number): Child =>
        this.option(label, index, view.disabled.includes(index));
      fill(this.options, ...view.options.map(option));
      this.options.hidden = view.options.length === 0;
    }
    // In a vote, an option stays on offer once it is picked.
    this.options.querySelectorAll(".option").forEach((option, index) => {
      if (view.picked === null) option.removeAttribute("aria-pressed");
      else option.setAttribute("aria-pressed", String(index === view.picked));
    });
    const footer = JSON.stringify([view.footer, view.destinations]);
    if (isNewQuestion || footer !== this.drawn.footer) {
      this.field = null;
      setText(this.remark, "");
      fill(this.footer, ...(view.footer ? this.footerOf(view.footer, view) : []));
    }
    this.drawn = { options, footer };
  }

  /** What is said of an answer that did nothing. */
  say(remark: string): void {
    setText(this.remark, sentence(remark));
    this.field?.focus({ preventScroll: true });
  }

  /** Presses the option with this number, if there is one. */
  pick(number: number): void {
    this.options.querySelectorAll<HTMLElement>(".option")[number - 1]?.click();
  }

  private option(label: Run[], index: number, isBarred: boolean): Child {
    const choose = (): boolean => !isBarred && this.stage.act("choose", index);
    const made = optionButton(index, styled(label), choose);
    if (isBarred) setEnabled(made, false);
    return row(made, ...asides(label, this.stage));
  }

  private footerOf(footer: Footer, view: View): Child[] {
    const title = "Skip this, and miss what it would have shown";
    const moveOn = button("Move on", () => this.stage.act("skip", null), { title });
    if (footer === "move_on") return [row(moveOn)];
    if ("answer" in footer) return this.question(footer.answer);
    if ("end" in footer) {
      const again = button("Read again", this.restart, { class: "primary" });
      return [element("p", { class: "ending" }, "The End"), footer.end.can_restart && row(again)];
    }
    const arrivals = view.destinations.map((waypoint, index, all) => {
      const name = waypoint?.replaceAll("_", " ") ?? `place ${index + 1}`;
      const label = all.length === 1 ? "I am there" : `I am there: ${name}`;
      return button(label, () => this.stage.act("arrive", index), { class: "primary" });
    });
    const buttons = row(...arrivals, this.whileWaiting(), footer.waiting.can_skip && moveOn);
    return [element("p", { class: "waiting" }, "Waiting…"), buttons];
  }

  private question({ kind, label, can_skip, hint }: AnswerField): Child[] {
    const answer = (text: string): boolean => this.stage.act("answer", text);
    const skip = button(kind === "lock" ? "Go on without it" : "Skip", () => answer(""));
    if (kind === "picture") {
      // As in the window, the story learns only the file's name.
      const file = element("input", { type: "file", accept: "image/*", hidden: "" });
      file.addEventListener("change", () => file.files?.[0] && answer(file.files[0].name));
      const choose = button("Choose a picture…", () => file.click(), { class: "primary" });
      return [row(file, choose, skip)];
    }
    const field = element("input", {
      type: "text",
      dir: "auto",
      autocomplete: "off",
      maxlength: String(LONGEST_ANSWER),
      enterkeyhint: "send",
      "aria-describedby": this.remark.id,
    });
    field.addEventListener("input", () => setText(this.remark, ""));
    // Skipping a lock has its own button, so that a stray Enter cannot do it.
    const send = (): void => {
      const typed = field.value.trim();
      if (typed === "" && !(can_skip && kind === "text")) return;
      field.value = "";
      answer(typed);
    };
    this.field = field;
    const labelled = element("label", {}, element("span", { dir: "auto" }, label), field);
    const help = hint ?? (kind === "lock" ? "The right answer opens this." : null);
    return [
      form(send, labelled, button("Send", send, { class: "primary" }), can_skip && skip),
      this.remark,
      help !== null && quiet(help),
    ];
  }
}

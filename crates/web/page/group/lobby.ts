// What a reader sees who has no reading of their own: before the story begins, and while the class
// decides.

import { paragraph } from "../blocks";
import { button, byId, element, fill, row, setEnabled, setText } from "../dom";
import { optionButton } from "../prompt";
import { styled } from "../runs";
import type { GroupAct, News, Slide } from "./protocol";

export class Lobby {
  readonly element = element("div");
  private readonly text = element("div", { class: "transcript", "aria-live": "polite" });
  private readonly options = element("div", { class: "options", role: "group" });
  private readonly state = element("p", { role: "status" });
  private readonly leave: HTMLElement;
  private drawn = { text: "", number: -1 };

  constructor(
    private readonly act: GroupAct,
    onLeave: () => void,
  ) {
    this.options.setAttribute("aria-label", "Options");
    this.leave = row(button("Leave the group", onLeave));
    this.element.append(element("div", { class: "slide" }, this.text, this.options));
    this.element.append(element("div", { class: "footer" }, this.state, this.leave));
  }

  show({ status: { slide, readers }, ended }: News, name: string): void {
    this.leave.hidden = ended !== null;
    this.options.hidden = ended !== null || !slide;
    if (slide) this.showSlide(slide);
    const count = `${Math.max(readers, 1)} ${readers > 1 ? "readers" : "reader"} in the group.`;
    const waiting = `You are in, ${name}. The story starts when the host begins it. ${count}`;
    setText(this.state, ended !== null ? "" : slide ? stateOf(slide) : waiting);
  }

  private showSlide({ number, text, options, offers, is_open, picked }: Slide): void {
    this.text.lang = this.options.lang = document.documentElement.lang;
    if (this.drawn.text !== JSON.stringify(text)) {
      fill(this.text, ...text.map(({ kind = "plain", runs }) => paragraph(kind, styled(runs))));
    }
    if (this.drawn.number !== number) {
      const vote = (index: number) => (): void => this.act("vote", index);
      fill(
        this.options,
        ...options.map((label, at) => row(optionButton(offers[at] ?? at, [label], vote(at)))),
      );
      byId("rea-front").classList.add("unseen");
      byId("rea-main").scrollTop = 0;
    }
    this.drawn = { text: JSON.stringify(text), number };
    this.options.querySelectorAll<HTMLElement>(".option").forEach((option, index) => {
      option.setAttribute("aria-pressed", String(index === picked));
      setEnabled(option, is_open);
    });
  }
}

function stateOf({ options, is_open, winner, is_tied, has_ended }: Slide): string {
  if (has_ended) return "The End";
  if (is_open) return "";
  const outcome = is_tied ? "A tie. The lot fell on" : "The class chose";
  if (winner !== null) return `${outcome} “${options[winner]}”.`;
  return options.length > 0 ? "The vote is closed." : "The host goes on from here.";
}

// What a reader sees who has no reading of their own: before the story begins, and while the class
// decides.

import { button, byId, element, fill, row, setEnabled, setText } from "../dom";
import { optionButton } from "../prompt";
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
    const count = `${Math.max(readers, 1)} ${readers > 1 ? "readers" : "reader"} here.`;
    const waiting = `You are in, ${name}. The story starts when the host begins it. ${count}`;
    setText(this.state, ended !== null ? "" : slide ? stateOf(slide) : waiting);
  }

  private showSlide({ number, text, options, is_open, picked, winner }: Slide): void {
    this.text.lang = this.options.lang = document.documentElement.lang;
    if (this.drawn.text !== text.join("\n")) {
      fill(this.text, ...text.map((words) => element("p", { dir: "auto" }, words)));
    }
    if (this.drawn.number !== number) {
      const vote = (index: number) => (): void => this.act("vote", index);
      fill(this.options, ...options.map((label, at) => row(optionButton(at, [label], vote(at)))));
      byId("rea-front").classList.add("unseen");
      byId("rea-main").scrollTop = 0;
    }
    this.drawn = { text: text.join("\n"), number };
    this.options.querySelectorAll<HTMLElement>(".option").forEach((option, index) => {
      option.setAttribute("aria-pressed", String(index === (is_open ? picked : winner)));
      setEnabled(option, is_open || index === winner);
    });
  }
}

function stateOf({ options, is_open, winner, has_ended }: Slide): string {
  if (has_ended) return "The End";
  if (is_open) return "";
  if (winner !== null) return `The class chose “${options[winner]}”.`;
  return options.length > 0 ? "The vote is closed." : "The host goes on from here.";
}

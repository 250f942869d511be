// A question to the reader that is asked once, in a strip that leaves the story in view.

import { button, element, fill, quiet, row, type Child } from "./dom";
import { recall, remember } from "./preferences";

export class Consent {
  readonly element = element("section", { class: "consent", hidden: "" });
  private subject = "";

  constructor(
    private readonly key: string,
    private readonly title: string,
    private readonly onAnswer: (isAllowed: boolean) => void,
  ) {
    this.element.setAttribute("aria-label", title);
    this.element.setAttribute("aria-live", "polite");
  }

  /** An answer holds only for what it was given to, which `subject` spells out. */
  answerFor(subject: string): boolean | null {
    this.subject = subject;
    const given = recall(this.key);
    return given === `yes ${subject}` ? true : given === `no ${subject}` ? false : null;
  }

  ask(...details: Child[]): void {
    if (!this.element.hidden) return;
    this.element.hidden = false;
    const advice = quiet("It goes on either way. You can change your mind in the menu.");
    fill(this.element, element("h2", {}, this.title), ...details, advice, this.buttons());
  }

  withdraw(): void {
    this.element.hidden = true;
  }

  /** Neither is primary, so that the reader is not nudged either way. */
  buttons(afterwards?: () => void): Child {
    const answer = (isAllowed: boolean) => (): void => {
      remember(this.key, `${isAllowed ? "yes" : "no"} ${this.subject}`);
      this.withdraw();
      afterwards?.();
      this.onAnswer(isAllowed);
    };
    return row(button("Allow", answer(true)), button("Don’t allow", answer(false)));
  }

  state(): Child {
    const answer = this.answerFor(this.subject);
    if (answer === null) return element("p", {}, "You have not been asked yet.");
    return element("p", {}, answer ? "You have allowed this." : "You have not allowed this.");
  }
}

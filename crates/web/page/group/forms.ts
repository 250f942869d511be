// What a reader fills in before they are in the group: the code, and who they are.

import { button, byId, capitalised, causeOf, element, fill, form, quiet } from "../dom";
import { row, sentence, setEnabled, setText, storyText, type Child } from "../dom";
import { Refusal } from "../engine";
import type { Applicant } from "./host";
import { Lost } from "./link";
import type { Offer, Role } from "./protocol";

const LONGEST_NAME = 40;

export function isExpected(error: unknown): boolean {
  return error instanceof Refusal || error instanceof Lost;
}

function labelled(label: string, field: HTMLElement): Child {
  return element("label", {}, element("span", {}, label), field);
}

/** Shows a form until `submit` has succeeded. `problem` is why it is shown, if something failed. */
function ask<T>(
  parts: Child[],
  verb: string,
  problem: string,
  submit: () => Promise<T>,
): Promise<T> {
  const remark = element("p", { class: "remark", role: "alert" }, problem && sentence(problem));
  return new Promise((resolve, reject) => {
    const send = (): void => {
      if (press.ariaDisabled === "true") return;
      setEnabled(press, false);
      setText(remark, "");
      submit().then(resolve, (error: Error) => {
        if (!isExpected(error)) reject(error);
        setEnabled(press, true);
        setText(remark, sentence(causeOf(error)));
      });
    };
    const press = button(verb, send, { class: "primary" });
    const whole = form(send, ...parts, remark, row(press));
    whole.classList.add("joining");
    fill(byId("rea-status"), whole);
    whole.querySelector("input")?.focus();
  });
}

export function askCode<T>(
  typed: string,
  problem: string,
  find: (code: string) => Promise<T>,
): Promise<T> {
  const attributes = { autocomplete: "off", autocapitalize: "characters", spellcheck: "false" };
  const field = element("input", { type: "text", value: typed, maxlength: "12", ...attributes });
  const advice = quiet("It is on the host’s screen, and has six letters and digits.");
  const parts = [element("h1", {}, "Join a group"), labelled("Code", field), advice];
  return ask(parts, "Next", problem, () => find(field.value));
}

export function askSeat<T>(
  offer: Offer,
  name: string,
  problem: string,
  join: (applicant: Applicant) => Promise<T>,
): Promise<T> {
  const attributes = { maxlength: String(LONGEST_NAME), autocomplete: "off", dir: "auto" };
  const field = element("input", { type: "text", value: name, ...attributes });
  const roles = element("fieldset");
  const picked = (): string | null =>
    roles.querySelector<HTMLInputElement>(":checked")?.value ?? null;
  const showRoles = (): void => {
    const entries = offer.roles.map((role) => roleEntry(role, picked()));
    fill(roles, element("legend", {}, "Your role"), ...entries);
    roles.hidden = entries.length === 0;
  };
  showRoles();
  const advice = quiet("Coming back? Give the same name, and you keep your place and your role.");
  return ask([labelled("Your name", field), advice, roles], "Join", problem, async () => {
    if (field.value.trim() === "") throw new Refusal("type your name");
    return join({ name: field.value.trim(), role: picked() }).finally(showRoles);
  });
}

function roleEntry({ id, name, description, most, taken }: Role, picked: string | null): Child {
  const radio = element("input", { type: "radio", name: "role", value: id });
  radio.disabled = most !== null && taken >= most;
  radio.checked = id === picked && !radio.disabled;
  const words = element("span", {}, storyText(capitalised(name)), radio.disabled && " (taken)");
  if (description !== "")
    words.append(element("small", { class: "quiet" }, storyText(description)));
  return element("label", {}, radio, words);
}

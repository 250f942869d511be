// Dialogs, pop-ups beside a word, and notices.

import { button, element, row, type Child } from "./dom";

/** The room around a pop-up, in pixels. */
const GAP = 8;

/** Dialogs tell the document when they open and close, since the story's time stops meanwhile. */
export const DIALOG_EVENT = "rea-dialog";

export function isDialogOpen(): boolean {
  return document.querySelector("dialog[open]") !== null;
}

export function openDialog(title: string, ...contents: Child[]): HTMLDialogElement {
  const close = button("Close", () => dialog.close());
  const head = element("div", { class: "head" }, element("h2", {}, title), close);
  const dialog = element("dialog", { lang: "en", dir: "ltr", "aria-label": title }, head);
  dialog.append(element("div", { class: "body" }, ...contents));
  return show(dialog);
}

/** `verb` is both the question and the button that does `work`. */
export function confirm(verb: string, detail: string, otherwise: string, work: () => void): void {
  const agree = (): void => {
    dialog.close();
    work();
  };
  const buttons = row(
    button(verb, agree, { class: "primary" }),
    button(otherwise, () => dialog.close()),
  );
  const dialog = openDialog(`${verb}?`, element("p", {}, detail), buttons);
}

export function openPopup(beside: Element, name: string, ...contents: Child[]): HTMLDialogElement {
  const body = element("div", { class: "body", tabindex: "0", autofocus: "" }, ...contents);
  const popup = show(element("dialog", { class: "popup", "aria-label": name }, body));
  const place = (): void => {
    const [word, own] = [beside.getBoundingClientRect(), popup.getBoundingClientRect()];
    const fitsBelow = word.bottom + own.height + 2 * GAP <= innerHeight;
    const top = fitsBelow ? word.bottom + GAP : word.top - GAP - own.height;
    const left = Math.min(word.left, innerWidth - own.width - GAP);
    popup.style.inset = `${Math.max(top, GAP)}px auto auto ${Math.max(left, GAP)}px`;
  };
  place();
  // A card's picture comes later.
  new ResizeObserver(place).observe(popup);
  return popup;
}

function show(dialog: HTMLDialogElement): HTMLDialogElement {
  const announce = (): boolean => document.dispatchEvent(new Event(DIALOG_EVENT));
  let isPressedOutside = false;
  dialog.addEventListener("pointerdown", (event) => (isPressedOutside = event.target === dialog));
  dialog.addEventListener("click", (event) => {
    if (isPressedOutside && event.target === dialog) dialog.close();
  });
  dialog.addEventListener("close", () => {
    dialog.remove();
    announce();
  });
  document.body.append(dialog);
  dialog.showModal();
  announce();
  return dialog;
}

export const notices = element("div", { class: "notices", role: "status" });

/** It stays until it is dismissed. The same words are not shown twice. */
export function tell(message: string): void {
  if ([...notices.querySelectorAll("p")].some((said) => said.textContent === message)) return;
  const notice = row(
    element("p", {}, message),
    button("Dismiss", () => notice.remove()),
  );
  notices.append(notice);
}

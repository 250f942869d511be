// Makes elements. Text only ever goes in as text, so nothing that a story says is read as markup.

export type Child = Node | string | null | false;
type Attributes = Record<string, string | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, value);
  }
  made.append(...present(children));
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...present(children));
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== null && child !== false);
}

export function button(
  label: Child,
  onPress: () => unknown,
  attributes: Attributes = {},
): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onPress);
  return made;
}

export function form(onSubmit: () => unknown, ...children: Child[]): HTMLElement {
  // Not a <form>, which a sandboxed frame may forbid to be submitted.
  const made = element("div", { class: "form" }, ...children);
  made.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing && event.target instanceof HTMLInputElement) {
      event.preventDefault();
      onSubmit();
    }
  });
  return made;
}

export function quiet(...children: Child[]): HTMLElement {
  return element("p", { class: "quiet" }, ...children);
}

export function row(...children: Child[]): HTMLElement {
  return element("div", { class: "row" }, ...children);
}

/** The story's own words, among the page's English ones. */
export function storyText(text: string): HTMLElement {
  return element("bdi", { lang: document.documentElement.lang }, text);
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error("the page is cut short");
  return found;
}

/** Unlike `disabled`, this lets the button keep the focus. */
export function setEnabled(control: HTMLElement, isEnabled: boolean): void {
  control.setAttribute("aria-disabled", String(!isEnabled));
}

export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(clause: string): string {
  return capitalised(clause) + (/[.!?…]$/.test(clause) ? "" : ".");
}

export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

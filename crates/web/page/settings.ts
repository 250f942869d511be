// How the reader likes their page. It holds for every story at the same address.

import { followTheme } from "./colors";
import { openDialog } from "./dialog";
import { element, type Child } from "./dom";
import { recall, remember } from "./preferences";

const SIZES = [70, 80, 90, 100, 110, 125, 150, 175, 200, 250];

/** Each with its label and its values. The first value is the usual one. */
const CHOICES = {
  theme: [
    "Theme",
    {
      usual: "The story’s",
      paper: "Paper",
      sepia: "Sepia",
      dark: "Dark",
      contrast: "High contrast",
    },
  ],
  typeface: ["Typeface", { usual: "The story’s", sans: "Sans serif" }],
  spacing: ["Line spacing", { normal: "Normal", tight: "Tight", wide: "Wide" }],
  timers: ["Timers", { normal: "Normal", doubled: "Doubled", off: "Off" }],
  keys: ["Number keys choose options", { on: "Yes", off: "No" }],
} as const;

type Name = keyof typeof CHOICES;
type Value<Of extends Name> = keyof (typeof CHOICES)[Of][1];

export function setting<Of extends Name>(name: Of): Value<Of> {
  const values = Object.keys(CHOICES[name][1]);
  return (values.find((value) => value === recall(name)) ?? values[0]) as Value<Of>;
}

function textSize(): number {
  return SIZES.find((size) => String(size) === recall("size")) ?? 100;
}

function volume(): number {
  const stored = Number(recall("volume") ?? 100);
  return stored >= 0 && stored <= 100 ? stored : 100;
}

export function isMuted(): boolean {
  return recall("muted") === "true";
}

/** From 0 to 1. */
export function loudness(): number {
  return isMuted() ? 0 : volume() / 100;
}

export function applyLook(): void {
  const root = document.documentElement;
  for (const name of ["theme", "typeface", "spacing"] as const) root.dataset[name] = setting(name);
  root.style.setProperty("--scale", String(textSize() / 100));
  followTheme();
}

/** A row of radio buttons. */
export function choice(
  label: string,
  values: [value: string, label: Child][],
  chosen: string,
  onPick: (value: string) => void,
): HTMLElement {
  const radios = values.map(([value, words]) => {
    const radio = element("input", { type: "radio", name: label });
    radio.checked = value === chosen;
    radio.addEventListener("change", () => onPick(value));
    return element("label", {}, radio, words);
  });
  return element("fieldset", {}, element("legend", {}, label), ...radios);
}

/** `more` are the story's own settings. */
export function openSettings(onChange: () => void, ...more: Child[]): void {
  const set = (name: string, value: string | number): void => {
    remember(name, String(value));
    applyLook();
    onChange();
  };
  const choose = (name: Name): Child => {
    const [label, values] = CHOICES[name];
    return choice(label, Object.entries(values), setting(name), (value) => set(name, value));
  };
  const percent = (value: number): string => `${value}%`;
  const sizes = SIZES.map((size) => new Option(percent(size), String(size)));
  const size = element("select", {}, ...sizes);
  size.value = String(textSize());
  size.addEventListener("change", () => set("size", size.value));
  const slider = element("input", { type: "range", step: "5", value: String(volume()) });
  slider.addEventListener("input", () => {
    remember("muted", "false");
    set("volume", slider.value);
  });
  const labelled = (label: string, control: Child): Child =>
    element("label", { class: "setting" }, element("span", {}, label), control);
  openDialog(
    "Settings",
    ...more,
    choose("theme"),
    labelled("Text size", size),
    choose("typeface"),
    choose("spacing"),
    labelled("Volume", slider),
    choose("timers"),
    choose("keys"),
  ).classList.add("aside-dialog");
}

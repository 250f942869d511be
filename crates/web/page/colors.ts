// Keeps the colours that a story gives its words legible on any page.

import type { Color } from "./protocol";

const LEGIBLE_CONTRAST = 4.5;
const STEPS = 20;

/** Of the page, and of an option on it. */
let backgrounds: Color[] = [[255, 255, 255]];
const wanted = new WeakMap<HTMLElement, Color>();

function luminance(color: Color): number {
  const [red = 0, green = 0, blue = 0] = color.map((part) =>
    part <= 10 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(a: Color, b: Color): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function isDark(): boolean {
  return backgrounds.every((it) => contrast(it, [255, 255, 255]) > contrast(it, [0, 0, 0]));
}

export function paint(words: HTMLElement, color: Color): void {
  wanted.set(words, color);
  words.classList.add("colored");
  const extreme = isDark() ? 255 : 0;
  for (let step = 0; step <= STEPS; step++) {
    const mixed = color.map((it) => Math.round(it + ((extreme - it) * step) / STEPS)) as Color;
    words.style.color = `rgb(${mixed.join(" ")})`;
    if (backgrounds.every((it) => contrast(mixed, it) >= LEGIBLE_CONTRAST)) return;
  }
}

/** Call it whenever the theme may have changed. An author's style may give it any colours. */
export function followTheme(): void {
  const root = document.documentElement;
  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (!canvas) return;
  backgrounds = ["--rea-page", "--rea-raised"].map((property) => {
    canvas.fillStyle = getComputedStyle(root).getPropertyValue(property);
    canvas.fillRect(0, 0, 1, 1);
    return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)] as Color;
  });
  root.dataset.shade = isDark() ? "dark" : "light";
  for (const words of document.querySelectorAll<HTMLElement>(".colored")) {
    const color = wanted.get(words);
    if (color) paint(words, color);
  }
}

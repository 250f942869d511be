// What every page does first, and what it says if it cannot go on.

import { byId, causeOf, element, sentence } from "./dom";
import { Refusal } from "./engine";
import { applyLook } from "./settings";

const status = byId("rea-status");

function fail(message: string): void {
  document.getElementById("rea-opening")?.remove();
  status.replaceChildren(element("p", { role: "alert", class: "notice" }, message));
  byId("rea-column").append(status);
  status.scrollIntoView({ block: "nearest" });
}

/** `advice` is for a failure that has no better explanation. */
export function launch(open: () => Promise<void>, advice: string): void {
  // The engine stops for good only if it runs out of memory.
  addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
      fail("The story has stopped. Reload the page to go on from your last choice.");
    }
  });
  if (!(
    "WebAssembly" in window &&
    "DecompressionStream" in window &&
    "HTMLDialogElement" in window
  )) {
    fail("This browser is too old for the story. Please open it in one from 2023 or later.");
    return;
  }
  applyLook();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyLook);
  open().catch((error: unknown) => {
    const more = error instanceof Refusal ? "" : ` ${advice}`;
    fail(sentence(`the story cannot be opened: ${causeOf(error)}`) + more);
  });
}

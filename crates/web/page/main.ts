// Starts the page.

import { byId, causeOf, element, sentence } from "./dom";
import { unzipped } from "./embedded";
import { Engine, Refusal } from "./engine";
import { recall } from "./preferences";
import { Reader, type Flags } from "./reader";
import { applyLook } from "./settings";
import { Storage } from "./storage";

declare global {
  interface Window {
    /** For an author who tests their page from the browser's console. See `docs/web.md`. */
    rea?: { play(flags?: Flags): void; follow(line: string): void };
  }
}

const status = byId("rea-status");

function fail(message: string): void {
  document.getElementById("rea-opening")?.remove();
  status.replaceChildren(element("p", { role: "alert", class: "notice" }, message));
  byId("rea-column").append(status);
  status.scrollIntoView({ block: "nearest" });
}

/** Several stories may share one address's storage, as all those on itch.io do. */
function storyKey(): string {
  const { id } = byId("rea-story").dataset;
  return id ? `id/${id}` : `page/${location.pathname}`;
}

async function open(): Promise<void> {
  applyLook();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyLook);
  const story = storyKey();
  // A reader who is further on should not be shown the beginning meanwhile.
  if (recall(`begun/${story}`) !== null) byId("rea-opening").replaceChildren();
  const loading = Engine.load(unzipped(byId("rea-engine")), unzipped(byId("rea-story")));
  const [engine, storage] = await Promise.all([loading, Storage.open(story)]);
  const reader = new Reader(engine, storage, story);
  await reader.open();

  window.rea = {
    play: (flags = {}): void => reader.start(flags),
    follow: (line): void => {
      engine.ask("follow", line);
      reader.update();
    },
  };
}

// The engine stops for good only if it runs out of memory.
addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
    fail("The story has stopped. Reload the page to go on from your last choice.");
  }
});

if ("WebAssembly" in window && "DecompressionStream" in window && "HTMLDialogElement" in window) {
  open().catch((error: unknown) => {
    const advice = error instanceof Refusal ? "" : " The page may be damaged; download it again.";
    fail(sentence(`the story cannot be opened: ${causeOf(error)}`) + advice);
  });
} else {
  fail("This browser is too old for the story. Please open it in one from 2023 or later.");
}

// Starts an exported page.

import { byId } from "./dom";
import { unzipped } from "./embedded";
import { Engine } from "./engine";
import { launch } from "./launch";
import { recall } from "./preferences";
import { Solo, type Flags } from "./solo";
import { Storage } from "./storage";

declare global {
  interface Window {
    /** For an author who tests their page from the browser's console. See `docs/web.md`. */
    rea?: { play(flags?: Flags): void; follow(line: string): void };
  }
}

/** Several stories may share one address's storage, as all those on itch.io do. */
function storyKey(): string {
  const { id } = byId("rea-story").dataset;
  return id ? `id/${id}` : `page/${location.pathname}`;
}

async function open(): Promise<void> {
  const story = storyKey();
  // A reader who is further on should not be shown the beginning meanwhile.
  if (recall(`begun/${story}`) !== null) byId("rea-opening").replaceChildren();
  const [engine, bundle, storage] = await Promise.all([
    Engine.load(unzipped(byId("rea-engine"))),
    unzipped(byId("rea-story")),
    Storage.open(story),
  ]);
  engine.takeStory(bundle);
  const solo = new Solo(engine, storage, story);
  await solo.open();

  window.rea = {
    play: (flags = {}): void => solo.start(flags),
    follow: (line): void => {
      engine.ask("follow", line);
      solo.reader.update();
    },
  };
}

launch(open, "The page may be damaged; download it again.");

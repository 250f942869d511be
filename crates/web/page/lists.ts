// The dialogs that list something of the reading: its chapters, checkpoints and belongings.

import { openDialog } from "./dialog";
import { button, capitalised, element, quiet, row, storyText, type Child } from "./dom";
import type { Place, View } from "./protocol";
import { openCard, type Stage } from "./runs";

function list(entries: Child[]): Child {
  return element("div", { class: "list" }, ...entries);
}

/** `here` is the block that is being read. */
export function openContents({ engine, act }: Stage, here: number): void {
  const [headings, bookmarks] = engine.ask("contents", null);
  const go = (place: Place) => (): void => {
    dialog.close();
    act("go_to", place);
  };
  const current = headings.filter(({ block }) => block <= here).at(-1);
  const chapters = headings.map((heading) =>
    button(storyText(heading.title), go({ block: heading.block, byte: 0 }), {
      class: heading.depth > 0 ? "inner" : undefined,
      "aria-current": heading === current ? "true" : undefined,
      autofocus: heading === current ? "" : undefined,
    }),
  );
  const marks = bookmarks.map(([place, chapter, excerpt]) => {
    const remove = (): void => {
      entry.remove();
      act("remove_bookmark", place);
    };
    const words = storyText(chapter === "" ? excerpt : `${chapter}: ${excerpt}`);
    const entry = row(button(words, go(place), { class: "excerpt" }), button("Remove", remove));
    return entry;
  });
  const dialog = openDialog(
    "Contents",
    quiet(
      chapters.length > 0
        ? "The chapters that you have come to."
        : "You have not come to any chapters.",
    ),
    list(chapters),
    ...(marks.length > 0 ? [quiet("Your bookmarks."), list(marks)] : []),
  );
}

export function openCheckpoints({ engine, act }: Stage, canGoBack: boolean): void {
  const entries = engine.ask("checkpoints", null).map((title, index) =>
    button(storyText(capitalised(title)), () => {
      dialog.close();
      act("restore", index);
    }),
  );
  const contents = canGoBack
    ? [quiet("Places to go back to, the latest first."), list(entries.reverse())]
    : [quiet("The story has turned going back to a checkpoint off here.")];
  const dialog = openDialog("Checkpoints", ...contents);
}

export function openInventory(stage: Stage, { inventory, coins }: View): void {
  const things = inventory.map(([id, count]) => {
    const { name } = stage.engine.ask("card", id);
    const label = storyText(count > 1 ? `${name} × ${count}` : name);
    const entry = button(label, () => openCard(entry, id, stage), { "aria-haspopup": "dialog" });
    return entry;
  });
  const purse = coins.map(([name, count]) => `${count} ${name}`).join(", ");
  openDialog("Inventory", list(things), purse !== "" && element("p", {}, storyText(purse)));
}

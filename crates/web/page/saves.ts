// The dialog for saving and loading, in the browser and as files.

import { whyNotStored } from "./autosave";
import { openDialog } from "./dialog";
import { button, causeOf, element, fill, form, quiet, row, sentence } from "./dom";
import { setText, storyText, type Child } from "./dom";
import { Refusal, type Engine } from "./engine";
import type { StoredSave, Written } from "./protocol";
import { AUTOSAVE, NAMED, PREVIOUS, randomId, type Slot, type Storage } from "./storage";

/** As on a desktop. */
const LARGEST_FILE = 256 << 20;
const TURNED_OFF =
  "The story has turned saving and loading off here. Your place is still kept by itself.";

export class SavesDialog {
  private readonly list = element("div");
  private readonly outcome = element("p", { class: "remark", role: "status" });
  private readonly dialog: HTMLDialogElement;
  private slots: Slot[] = [];

  /** `load` throws a `Refusal` if the save does not fit. */
  constructor(
    private readonly engine: Engine,
    private readonly storage: Storage | null,
    private readonly canSave: boolean,
    private readonly load: (save: StoredSave) => void,
  ) {
    const blocked = "This browser does not let the page store saves, but you can download one.";
    this.dialog = openDialog(
      "Saves",
      !canSave && quiet(TURNED_OFF),
      canSave && (storage ? this.saving(storage) : quiet(blocked)),
      canSave && this.files(),
      this.outcome,
      this.list,
    );
    this.attempt(() => this.refresh());
  }

  /** Says what came of `work`, or why it failed. */
  private attempt(work: () => Promise<unknown>, failure = ""): void {
    setText(this.outcome, "");
    this.outcome.classList.add("done");
    work().catch((error: unknown) => {
      const cause = error instanceof Refusal ? failure + causeOf(error) : whyNotStored(error);
      this.outcome.classList.remove("done");
      setText(this.outcome, sentence(cause));
    });
  }

  private take(name: string): Written {
    return this.engine.ask("save", [name, new Date().toISOString()]);
  }

  private saving(storage: Storage): Child {
    const field = element("input", { type: "text", maxlength: "60", autocomplete: "off" });
    const isTaken = (name: string): boolean => this.slots.some((it) => it.name === NAMED + name);
    const save = (): void => {
      let name = field.value.trim();
      for (let number = 1; name === ""; number++) {
        if (!isTaken(`Save ${number}`)) name = `Save ${number}`;
      }
      this.attempt(async () => {
        await storage.write(NAMED + name, this.take(name), randomId(), "");
        field.value = "";
        setText(press, "Save here");
        await this.refresh();
        setText(this.outcome, `Saved as “${name}”.`);
      });
    };
    const press = button("Save here", save, { class: "primary" });
    field.addEventListener("input", () =>
      setText(press, isTaken(field.value.trim()) ? "Replace" : "Save here"),
    );
    return form(save, element("label", {}, element("span", {}, "Name"), field), press);
  }

  private files(): Child {
    const picker = element("input", { type: "file", accept: ".json", hidden: "" });
    picker.addEventListener("change", () => {
      const file = picker.files?.[0];
      if (!file) return;
      const open = async (): Promise<void> => {
        picker.value = "";
        if (file.size > LARGEST_FILE) throw new Refusal("it is too large to be a save");
        this.open({ json: await file.text(), steps: [] });
      };
      this.attempt(open, `cannot load ${file.name}: `);
    });
    return row(
      button("Download a save", () => download(this.take(""), document.title)),
      button("Load from a file…", () => picker.click()),
      picker,
    );
  }

  private open(save: StoredSave): void {
    this.load(save);
    this.dialog.close();
  }

  private async refresh(): Promise<void> {
    const { storage } = this;
    if (!storage) return;
    this.slots = await storage.list();
    const none = "Nothing is saved yet. Your place is also kept by itself as you read.";
    const rows = this.slots.map((slot) => this.row(slot, storage));
    fill(this.list, ...(rows.length > 0 ? rows : [quiet(none)]));
  }

  private row(slot: Slot, storage: Storage): Child {
    const title = titleOf(slot.name);
    const use = (label: string, work: (save: StoredSave) => void): Child => {
      const read = async (): Promise<void> => {
        const save = await storage.read(slot.name);
        if (!save) throw new Refusal("it is gone");
        work(save);
      };
      const press = (): void => this.attempt(read, `cannot open “${title}”: `);
      return button(label, press, { "aria-label": `${label}: ${title}` });
    };
    const remove = button("Delete", () => {
      if (remove.textContent === "Delete") setText(remove, "Delete for good");
      else this.attempt(() => storage.remove(slot.name).then(() => this.refresh()));
    });
    const time = new Date(slot.savedAt).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "short",
    });
    return element(
      "div",
      { class: "entry", role: "group", "aria-label": title },
      element("h3", { dir: "auto" }, title),
      quiet(storyText(slot.chapter), slot.chapter && " · ", time),
      element("p", { class: "excerpt" }, storyText(slot.excerpt)),
      row(
        this.canSave && use("Load", (save) => this.open(save)),
        use("Download", (save) => download(this.whole(save), `${document.title} - ${title}`)),
        remove,
      ),
    );
  }

  /** One that this page cannot read is handed over as it is, since another program may. */
  private whole(save: StoredSave): { json: string } {
    try {
      return save.steps.length > 0 ? this.engine.ask("merge", save) : save;
    } catch {
      return save;
    }
  }
}

function titleOf(name: string): string {
  if (name.startsWith(NAMED)) return name.slice(NAMED.length);
  if (name === AUTOSAVE) return "Your latest place";
  return name === PREVIOUS ? "Your place before that" : "A place that was set aside";
}

function download({ json }: { json: string }, name: string): void {
  const href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
  element("a", { href, download: `${name}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Keeps the place of one reading.

import { tell } from "./dialog";
import type { Engine } from "./engine";
import { remember } from "./preferences";
import type { Written } from "./protocol";
import { AUTOSAVE, randomId, type Storage } from "./storage";

/** The steps are folded into the save once they are longer than this and than the save. */
const SHORT_STEPS = 1 << 20;

export const DOWNLOAD_ADVICE = "To keep your place, download a save from Saves.";

export function whyNotStored(error: unknown): string {
  const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
  return isFull ? "This browser’s storage is full." : "This browser would not store the save.";
}

export class Autosave {
  private readonly owner = randomId();
  private id = "";
  private parts = 0;
  /** How much longer the steps may grow. */
  private room = 0;
  private hasFailed = false;
  private isDemanded = false;
  private isOver = false;

  /** `aside` is the slot to which the autosave of an earlier reading is moved. */
  constructor(
    private readonly engine: Engine,
    private readonly storage: Storage,
    private readonly aside: string,
    private readonly story: string,
  ) {}

  /** Stores what is due. Resolves when that is done. */
  async keep(isLeaving: boolean): Promise<void> {
    const urgency = this.isDemanded ? "now" : isLeaving ? "leaving" : "usual";
    const written = this.engine.ask("autosave", [new Date().toISOString(), urgency]);
    if (!written) return;
    this.isDemanded = false;
    try {
      await (written.is_whole ? this.replace(written) : this.append(written));
      this.hasFailed = false;
    } catch (error) {
      if (!this.hasFailed) tell(`${whyNotStored(error)} ${DOWNLOAD_ADVICE}`);
      this.hasFailed = true;
    }
  }

  /** Makes a save due, though the reading has not moved. */
  demand(): void {
    this.isDemanded = true;
  }

  /** Call it when the engine has turned to another reading. */
  abandon(): void {
    this.isOver = true;
  }

  private replace(whole: Written): Promise<void> {
    remember(`begun/${this.story}`, "");
    this.id = randomId();
    this.parts = 1;
    this.room = Math.max(whole.json.length, SHORT_STEPS);
    return this.storage.write(AUTOSAVE, whole, this.id, this.owner, this.aside);
  }

  private async append(step: Written): Promise<void> {
    const { id } = this;
    this.room -= step.json.length;
    // This fails after an earlier failure, and if the story is open in another tab too.
    if (this.room > 0 && (await this.storage.append(step, id, this.parts++))) return;
    if (id === this.id && !this.isOver) await this.replace(this.engine.ask("whole_autosave", null));
  }
}

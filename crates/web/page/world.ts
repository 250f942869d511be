// The world around the reader: sensed once they agree, and otherwise told by them.

import { Consent } from "./consent";
import { openDialog, tell } from "./dialog";
import { button, element, form, quiet, row, sentence, setText, type Child } from "./dom";
import { Refusal, type Engine } from "./engine";
import type { Act, SensedValue, Surroundings } from "./protocol";
import { MOTION_KEYS, PLACE_KEYS, sense } from "./sensors";

const VIBRATION_MILLISECONDS = 200;
const TITLE = "The world around you";

export class World {
  readonly consent: Consent;
  needs: Surroundings = { values: [], codes: [], gestures: [], vibrates: false, has_sound: false };
  private stopSensing: (() => void) | null = null;
  private isAllowed = false;

  constructor(
    story: string,
    private readonly engine: Engine,
    private readonly act: Act,
    private readonly onChange: () => void,
  ) {
    const title = "This story would like to use your device";
    this.consent = new Consent(`sensors/${story}`, title, () => this.findNeeds());
  }

  get isUsed(): boolean {
    const { values, codes, gestures } = this.needs;
    return values.length + codes.length + gestures.length + this.wishes().length > 0;
  }

  /** Call it when a reading has begun, and when a lock has opened. */
  findNeeds(): void {
    this.needs = this.engine.ask("surroundings", null);
    const wishes = this.wishes();
    const answer = this.consent.answerFor(wishes.join());
    this.isAllowed = answer === true;
    this.stopSensing?.();
    this.stopSensing = null;
    this.consent.withdraw();
    if (wishes.length === 0) return;
    if (answer === null) this.consent.ask(this.request());
    if (!this.isAllowed) return;
    const shakes = this.needs.gestures.some(([event]) => event === "shake");
    this.stopSensing = sense(this.findsPlace(), this.feelsMotion(), {
      onValue: (key, typed) => this.reads([key]) && this.act("sense", [key, typed]),
      onShake: (strength) => shakes && this.act("event", ["shake", null, strength]),
      onFailure: (message) => tell(`${message} You can say so yourself, under “${TITLE}”.`),
    });
  }

  private reads(keys: string[]): boolean {
    return this.needs.values.some(({ key }) => keys.includes(key));
  }

  /** A page that comes by plain `http`, as a group's does, gets no sensors. */
  private findsPlace(): boolean {
    return isSecureContext && "geolocation" in navigator && this.reads(PLACE_KEYS);
  }

  private feelsMotion(): boolean {
    const shakes = this.needs.gestures.some(([event]) => event === "shake");
    return isSecureContext && isHandheld() && (shakes || this.reads(MOTION_KEYS));
  }

  /** What the story would do that this device can. */
  private wishes(): string[] {
    return [
      this.findsPlace() && "know where you are",
      this.feelsMotion() && "feel how you hold and move your phone",
      this.needs.vibrates && isHandheld() && "vibrate" in navigator && "make it vibrate",
    ].filter((wish) => wish !== false);
  }

  private request(): Child {
    return element("p", {}, `It asks to ${new Intl.ListFormat("en").format(this.wishes())}.`);
  }

  /** The page also glows, for those who cannot feel it. */
  vibrate(page: HTMLElement): void {
    if (this.isAllowed && "vibrate" in navigator) navigator.vibrate(VIBRATION_MILLISECONDS);
    const glow = (size: string): Keyframe => ({ boxShadow: `inset 0 0 ${size} var(--rea-accent)` });
    page.animate([glow("0"), glow("2rem"), glow("0")], 700);
  }

  /** For a story that is waiting. */
  offer(): Child {
    const { values, codes, gestures } = this.needs;
    const canTell = values.some((it) => it.is_awaited) || codes.length + gestures.length > 0;
    return canTell && button("Tell the story…", () => this.open());
  }

  open(): void {
    const { values, codes, gestures } = this.engine.ask("surroundings", null);
    const fire = (event: string, text: string | null, strength: number | null): void => {
      dialog.close();
      this.act("event", [event, text, strength]);
    };
    const fields = values.map((value) => this.field(value));
    const done = (): void => {
      if (fields.map(({ submit }) => submit()).every(Boolean)) dialog.close();
    };
    const entries = codes.map(([event, label, hint, verb]) => {
      const field = element("input", { type: "text", placeholder: hint });
      const send = (): unknown => field.value.trim() && fire(event, field.value.trim(), null);
      return form(
        send,
        element("label", {}, element("span", {}, label), field),
        button(verb, send),
      );
    });
    const presses = gestures.map(([event, label, strength]) =>
      button(label, () => fire(event, null, strength)),
    );
    const sensing = [
      this.request(),
      this.consent.state(),
      this.consent.buttons(() => dialog.close()),
    ];
    const dialog = openDialog(
      TITLE,
      ...(this.wishes().length > 0 ? sensing : []),
      fields.length + entries.length + presses.length > 0 &&
        quiet("What your device cannot sense, you can tell the story yourself."),
      ...fields.map((field) => form(done, ...field.parts)),
      fields.length > 0 && row(button("Tell the story", done, { class: "primary" })),
      ...entries,
      row(...presses),
    );
  }

  /** `submit` returns whether what was typed is valid. */
  private field({ key, label, hint, typed }: SensedValue): {
    parts: Child[];
    submit: () => boolean;
  } {
    const input = element("input", { type: "text", placeholder: hint, value: typed });
    const remark = element("p", { class: "remark", role: "status" });
    const submit = (): boolean => {
      try {
        if (input.value !== typed) this.engine.ask("sense", [key, input.value.trim()]);
        setText(remark, "");
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        setText(remark, sentence(error.message));
      }
      this.onChange();
      return remark.textContent === "";
    };
    return { parts: [element("label", {}, element("span", {}, label), input), remark], submit };
  }
}

function isHandheld(): boolean {
  return navigator.maxTouchPoints > 0;
}

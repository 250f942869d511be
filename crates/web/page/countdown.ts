// The time that is left for a choice.

import { button, element, fill, quiet, setText } from "./dom";
import type { Act, Duration, Status } from "./protocol";

const URGENT_SECONDS = 5;

function seconds({ secs, nanos }: Duration): number {
  return secs + (nanos > 0 ? 1 : 0);
}

export function clockDigits(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

export class Countdown {
  readonly element = element("div", { class: "row countdown", hidden: "" });
  private readonly digits = element("span", { role: "timer", "aria-label": "Time left" });
  private readonly bar = element("progress", { "aria-hidden": "true" });
  private isOff: boolean | null = null;

  constructor(private readonly act: Act) {}

  show({ has_timer, countdown }: Status): void {
    this.element.hidden = !has_timer;
    if (!has_timer) return;
    if (this.isOff !== !countdown) {
      this.isOff = !countdown;
      const more = button("More time", () => this.act("more_time", null));
      const runOut = button("Let the time run out", () => this.act("let_time_run_out", null));
      if (countdown) fill(this.element, this.digits, this.bar, more);
      else fill(this.element, quiet("Timers are off, so take your time."), runOut);
    }
    if (!countdown) return;
    const left = seconds(countdown.left);
    const pause = countdown.has_started ? " paused" : " once you have read on";
    setText(this.digits, clockDigits(left) + (countdown.is_running ? "" : pause));
    this.element.classList.toggle("urgent", countdown.is_running && left <= URGENT_SECONDS);
    this.bar.value = left / Math.max(seconds(countdown.total), 1);
  }
}

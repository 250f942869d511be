// The bands under a reader's page that tell of the group. Each is there only while it has news.

import { clockDigits } from "../countdown";
import { button, element, fill, quiet, row, setText, storyText, type Child } from "../dom";
import type { GroupAct, GroupStatus, Meeting, Motion, News, Progress } from "./protocol";

const PASSING_MILLISECONDS = 12_000;
const MOST_PLACES = 4;
const MOST_NAMED = 3;
const MOST_PASSING = 2;

/** Drawing one again would lose the focus, and a press that is under way. */
class Strip {
  readonly element = element("div", { class: "strip", hidden: "", "aria-live": "polite" });
  private drawn = "";

  show(subject: unknown, contents: () => Child[]): void {
    const drawn = JSON.stringify(subject);
    if (drawn !== this.drawn) fill(this.element, ...(subject ? contents() : []));
    this.drawn = drawn;
    this.element.hidden = !subject;
  }
}

export class Strips {
  readonly element = element("div");
  private readonly passing = element("div", { class: "strip", role: "status" });
  private readonly motion = new Strip();
  private readonly meeting = new Strip();
  private readonly places = new Strip();
  private readonly reactions = new Strip();
  private readonly connection = new Strip();
  private readonly turnout = element("span", { class: "quiet", "aria-live": "off" });
  private readonly clock = element("span", { role: "timer", "aria-label": "Time left" });
  private progress: { last: Progress | null; at: number } = { last: null, at: 0 };
  /** The ids of the newest reaction and outcome. Those from before the reader came are not shown. */
  private newest: [reaction: number, outcome: number] | null = null;

  constructor(private readonly act: GroupAct) {
    const strips = [this.motion, this.meeting, this.places, this.reactions, this.connection];
    this.element.append(this.passing, ...strips.map((strip) => strip.element));
    this.places.element.removeAttribute("aria-live");
    setInterval(() => this.showClock(), 250);
  }

  show({ status, ended, reactions, meeting: own }: News, isConnected: boolean): void {
    const trouble = ended ?? (!isConnected && "The connection was lost. Looking for the host…");
    this.connection.show(trouble, () => [
      row(
        element("p", {}, trouble),
        ended !== null && button("Join again", () => location.reload()),
      ),
    ]);
    const { motion, progress } = status;
    const meeting = own ?? voteOn(status);
    this.motion.show(!trouble && motion, () => (motion ? this.consent(motion) : []));
    this.meeting.show(!trouble && meeting, () => {
      const [title, advice] = meeting ? describe(meeting) : [];
      return [
        row(element("h2", {}, title ?? ""), this.turnout, this.clock),
        element("p", {}, advice ?? ""),
      ];
    });
    const places = Object.entries(status.places);
    this.places.show(!trouble && places.length > 0 && places, () => presence(places));
    this.reactions.show(!trouble && reactions.length > 0 && reactions, () => {
      const react = (text: string, index: number): Child =>
        button(storyText(text), () => this.act("react", index), { "aria-label": `React: ${text}` });
      return [element("div", { class: "row reactions" }, ...reactions.map(react))];
    });
    setText(this.turnout, meeting && progress ? turnout(meeting, progress) : "");
    if (JSON.stringify(progress) !== JSON.stringify(this.progress.last)) {
      this.progress = { last: progress, at: performance.now() };
    }
    this.showClock();
    this.showPassing(status);
  }

  private showClock(): void {
    const { last, at } = this.progress;
    this.clock.hidden = !last?.time_left;
    if (!last?.time_left) return;
    const passed = last.hold ? 0 : (performance.now() - at) / 1000;
    const left = Math.ceil(Math.max(last.time_left.secs + last.time_left.nanos / 1e9 - passed, 0));
    const holds = { reading: "Time to read, then ", paused: "Paused at " };
    setText(this.clock, (last.hold ? holds[last.hold] : "") + clockDigits(left));
  }

  private showPassing({ has_begun, reactions, outcome }: GroupStatus): void {
    if (!has_begun) return;
    const newest: [number, number] = [reactions.at(-1)?.id ?? 0, outcome?.[0] ?? 0];
    const [reaction, before] = this.newest ?? newest;
    this.newest = newest;
    const words = reactions
      .filter(({ id }) => id > reaction)
      .map((it) => `${it.text} – ${it.reader}`);
    if (outcome && outcome[0] !== before) words.push(outcome[1]);
    for (const line of words.map((it) => element("p", { dir: "auto" }, it))) {
      this.passing.append(line);
      setTimeout(() => line.remove(), PASSING_MILLISECONDS);
    }
    while (this.passing.children.length > MOST_PASSING) this.passing.firstChild?.remove();
  }

  private consent({ title, by, agreed, of, asks }: Motion): Child[] {
    const soFar = `${agreed} of ${of} ${agreed === 1 ? "agrees" : "agree"} so far`;
    if (!asks) return [element("p", {}, `Going back to “${title}” needs everyone: ${soFar}.`)];
    const answer = (agrees: boolean) => (): void => this.act("consent", agrees);
    return [
      element("h2", {}, `${by ?? "The host"} asks the group to go back to “${title}”.`),
      quiet("What has happened since would be undone, for everyone."),
      row(button("Agree", answer(true), { class: "primary" }), button("Not now", answer(false))),
    ];
  }
}

/** The open vote of a class that decides. */
function voteOn({ slide }: GroupStatus): Meeting | null {
  const label = slide?.options[slide.picked ?? -1];
  return slide?.is_open ? { kind: "vote", ballot: label === undefined ? null : { label } } : null;
}

function describe({ kind, ballot }: Meeting): [title: string, advice: string] {
  if (kind === "vote") {
    const own =
      ballot && `You voted for “${ballot.label}”. You can change that until the vote closes.`;
    return ["Vote", own ?? "Pick an option. The most votes win."];
  }
  if (kind === "race")
    return ["Race", ballot ? `You picked “${ballot.label}”.` : "The first to pick wins."];
  if (kind === "claim") return ["Waiting", "The host is seeing who got here first."];
  if ("restore" in kind) return ["Waiting", "The story goes on when the others have answered."];
  const when = kind.gathering === null ? "everyone has" : `${kind.gathering} have`;
  return ["Waiting", `The story goes on when ${when} read this far.`];
}

function turnout({ kind }: Meeting, { done, of }: Progress): string {
  const verb =
    kind === "vote" ? "voted" : typeof kind === "object" && "gathering" in kind && "arrived";
  return verb ? `${done} of ${of} ${done === 1 ? "has" : "have"} ${verb}` : "";
}

function presence(places: [scene: string, readers: string[]][]): Child[] {
  const lines = places.slice(0, MOST_PLACES).map(([scene, readers]) => {
    const more = readers.length > MOST_NAMED ? ` and ${readers.length - MOST_NAMED} more` : "";
    return `${scene || "At the start"}: ${readers.slice(0, MOST_NAMED).join(", ")}${more}`;
  });
  const elsewhere = places.slice(MOST_PLACES).flatMap(([, readers]) => readers).length;
  return [quiet([...lines, ...(elsewhere > 0 ? [`Elsewhere: ${elsewhere}`] : [])].join(" · "))];
}

// What passes between the page and the engine. The Rust side is in `../src`.

import type { GroupRequests } from "./group/protocol";

export interface Style {
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strike?: boolean;
  mono?: boolean;
  color?: Color;
}

export type Color = [red: number, green: number, blue: number];

/** It has exactly one of these keys. Those that change nothing on the page are left out. */
export interface Role {
  link?: object;
  button?: object;
  story?: string;
  cycle?: object;
  note?: Run[];
  hint?: [level: number, text: string][];
  card?: string;
  target?: string;
  label?: string;
}

export interface Run {
  text: string;
  style?: Style;
  role?: Role;
}

export type ParagraphKind =
  | "plain"
  | "verbatim"
  | "caption"
  | { heading: { level: number } }
  | { aligned: { align: "left" | "center" | "right"; indent: number } }
  | { quote: { depth: number } }
  | { dialogue: { speaker: string } };

export interface Media {
  kind: "image" | "audio" | "video";
  source: string;
  from: string;
  text: string;
  fallback: string | null;
  poster: string | null;
  width: number | null;
  height: number | null;
  volume: number;
  looping: boolean;
  autoplay: boolean;
  name: string | null;
}

export type Block =
  | { paragraph: { kind?: ParagraphKind; runs: Run[] } }
  | { rule: { weight: number } }
  | { media: Media }
  | { answer: string }
  | { notice: string };

/** `byte` counts in the UTF-8 of the block's text. */
export interface Place {
  block: number;
  byte: number;
}

export interface Sight {
  top: Place;
  focus: number;
  end: number;
  has_prompt: boolean;
}

export interface AnswerField {
  kind: "text" | "picture" | "lock";
  label: string;
  can_skip: boolean;
  hint: string | null;
}

export type Footer =
  | "move_on"
  | { answer: AnswerField }
  | { waiting: { can_skip: boolean } }
  | { end: { can_restart: boolean } };

export interface View {
  options: Run[][];
  disabled: number[];
  picked: number | null;
  footer: Footer | null;
  verbs: { id: string; label: string }[];
  inventory: [id: string, count: number][];
  coins: [name: string, count: number][];
  has_hints: boolean;
  destinations: (string | null)[];
}

export interface Card {
  name: string;
  image: Media | null;
  fields: [name: string, text: Run[]][];
}

export interface Duration {
  secs: number;
  nanos: number;
}

export interface Status {
  chapter: string;
  progress: number;
  can_undo: boolean;
  can_save: boolean;
  has_checkpoints: boolean;
  has_timer: boolean;
  countdown: { left: Duration; total: Duration; is_running: boolean; has_started: boolean } | null;
  bookmarks: Place[];
  is_bookmarked: boolean;
  is_trying: boolean;
}

export type Effect =
  | { play: Media }
  | { stop: string | null }
  | { keep_only: Media[] }
  | { vibrate: null }
  | { show: Place }
  | { show_prompt: null }
  | { reveal: number }
  | { restarted: null }
  | { new_question: null }
  | { remark: string }
  | { lock_opened: null }
  | { open_story: string };

export interface Changes {
  kept: number;
  rewritten: number[];
  length: number;
  live_from: number;
}

export type Call = [url: string, parameters: [string, string][]];

export interface Frame {
  changes: Changes;
  view: View | null;
  effects: Effect[];
  status: Status;
  wake_in: number | null;
  is_busy: boolean;
  call: Call | null;
}

export interface Endpoint {
  url: string;
  params: string[];
}

export interface About {
  translations: string[];
  requirements: string[];
  endpoints: Endpoint[];
}

export interface SensedValue {
  key: string;
  label: string;
  hint: string;
  typed: string;
  is_awaited: boolean;
}

export interface Surroundings {
  values: SensedValue[];
  codes: [event: string, label: string, hint: string, button: string][];
  gestures: [event: string, button: string, strength: number | null][];
  vibrates: boolean;
  has_sound: boolean;
}

export interface Heading {
  block: number;
  depth: number;
  title: string;
}

export type Bookmark = [place: Place, chapter: string, excerpt: string];

export interface Setting {
  now: string;
  zone: string;
  language: string | null;
}

export type Timers = "normal" | "doubled" | "off";

export interface Update {
  now: number;
  is_visible: boolean;
  has_focus: boolean;
  timers: Timers;
  sight: Sight | null;
}

export interface StoredSave {
  json: string;
  steps: string[];
}

export interface Written {
  json: string;
  is_whole: boolean;
  chapter: string;
  excerpt: string;
}

/** What the reader does, each with what it carries. */
export interface Actions {
  choose: number;
  answer: string;
  skip: null;
  tap: { block: number; run: number };
  verb: [verb: string, target: string];
  restore: number;
  event: [name: string, text: string | null, strength: number | null];
  sense: [key: string, typed: string];
  arrive: number;
  go_back: number | null;
  go_to: Place;
  toggle_bookmark: null;
  remove_bookmark: Place;
  more_time: null;
  let_time_run_out: null;
  try_lock: null;
  reply: string | null;
  follow: string;
}

/** Each request, with what it carries and its reply. */
export type Requests = { [Name in keyof Actions]: [Actions[Name], null] } & {
  group: [{ [Name in keyof GroupRequests]?: GroupRequests[Name][0] }, unknown];
  open: [translation: string, About];
  start: [[{ seed: string; anchor: string | null; inherits: boolean }, Setting], null];
  resume: [[StoredSave, Setting], null];
  merge: [StoredSave, Written];
  media: [[written: string, from: string], { path: string; contents: string | null }];
  update: [Update, Frame];
  blocks: [[from: number, to: number], Block[]];
  card: [id: string, Card];
  announcement: [null, string];
  contents: [null, [Heading[], Bookmark[]]];
  checkpoints: [null, string[]];
  surroundings: [null, Surroundings];
  autosave: [[now: string, urgency: "usual" | "leaving" | "now"], Written | null];
  whole_autosave: [null, Written];
  save: [[name: string, now: string], Written];
};

/** Passes an action on to the story. Returns whether it was taken. */
export type Act = <Name extends keyof Actions>(name: Name, details: Actions[Name]) => boolean;

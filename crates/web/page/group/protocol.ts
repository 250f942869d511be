// What a group's page learns from the host and from the engine. The Rust side is in `crates/net`
// and in `../../src/group.rs`.

import type { Engine } from "../engine";
import type { Duration, ParagraphKind, Run } from "../protocol";

export interface Role {
  id: string;
  name: string;
  description: string;
  most: number | null;
  taken: number;
}

export interface Front {
  key: string;
  title: string;
  authors: string[];
  warnings: string[];
  language: string;
  right_to_left: boolean;
  style: string | null;
}

export interface Offer {
  package: string;
  roles: Role[];
}

export type JoinRefusal = string | { needs_role?: Role[] };

export interface Progress {
  done: number;
  of: number;
  time_left: Duration | null;
  hold: "reading" | "paused" | null;
}

export interface Slide {
  number: number;
  text: { kind?: ParagraphKind; runs: Run[] }[];
  options: string[];
  offers: number[];
  is_tied: boolean;
  is_open: boolean;
  picked: number | null;
  winner: number | null;
  has_ended: boolean;
}

export interface Motion {
  title: string;
  by: string | null;
  agreed: number;
  of: number;
  asks: boolean;
}

export interface GroupStatus {
  has_begun: boolean;
  readers: number;
  slide: Slide | null;
  progress: Progress | null;
  places: Record<string, string[]>;
  reactions: { id: number; reader: string; text: string }[];
  checkpoints: [id: number, title: string][];
  motion: Motion | null;
  outcome: [id: number, words: string] | null;
}

export interface Meeting {
  kind: "vote" | "race" | "claim" | { gathering: number | null } | { restore: string };
  ballot: { label: string } | null;
}

export interface News {
  status: GroupStatus;
  ended: string | null;
  has_reading: boolean;
  own: { name: string; role: string | null } | null;
  meeting: Meeting | null;
  reactions: string[];
  requests: string[];
}

/** What the reader does in the group, each with what it carries. */
export interface GroupActions {
  react: number;
  restore: number;
  consent: boolean;
  vote: number;
}

export type GroupAct = <Name extends keyof GroupActions>(
  name: Name,
  details: GroupActions[Name],
) => void;

/** Each request, with what it carries and its reply. */
export type GroupRequests = { [Name in keyof GroupActions]: [GroupActions[Name], null] } & {
  news: [null, News];
  connected: [boolean, null];
  refusal: [JoinRefusal, string];
  end: [reason: string, null];
};

export function askGroup<Name extends keyof GroupRequests>(
  engine: Engine,
  name: Name,
  details: GroupRequests[Name][0],
): GroupRequests[Name][1] {
  return engine.ask("group", { [name]: details }) as GroupRequests[Name][1];
}

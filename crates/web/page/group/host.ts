// What the page asks of its host, each time over a connection of its own.

import { gunzip, type Bytes } from "../embedded";
import { Refusal, type Engine } from "../engine";
import { recall, remember } from "../preferences";
import { Link, Lost } from "./link";
import { askGroup, type Front, type JoinRefusal, type Offer } from "./protocol";

const RETRY_MILLISECONDS = 1_000;

export interface Applicant {
  name: string;
  role: string | null;
}

/** The device's seats are held by it. Only pages from the host's own address can read it. */
function secret(): string {
  const kept = recall("group/secret");
  const fresh = kept ?? crypto.getRandomValues(new Uint32Array(8)).join("-");
  remember("group/secret", fresh);
  return fresh;
}

/** Tries `work` until the connection holds. */
export async function persist<T>(work: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
      // At random, so that a class does not come back all at once.
      const delay = RETRY_MILLISECONDS * (0.5 + Math.random());
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}

export class Host {
  private lastFile: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly engine: Engine,
    readonly code: string,
    readonly offer: Offer,
    readonly front: Front,
  ) {}

  /** Gives the engine the story. */
  static async find(engine: Engine, code: string): Promise<Host> {
    const link = await Link.open(engine, code, "page");
    const { offer, front } = await link.receiveJson<{ offer: Offer; front: Front }>();
    const bundle = await link.receive();
    link.dispose();
    engine.takeStory(await gunzip(bundle));
    return new Host(engine, code, offer, front);
  }

  /** Gives the connection over which the reader follows the group. */
  async join(applicant: Applicant, isReturning: boolean): Promise<Link> {
    const reader = { ...applicant, secret: secret(), is_returning: isReturning };
    const hello = { join: { package: this.offer.package, reader } };
    const link = await Link.open(this.engine, this.code, hello);
    const { Err: refusal } = await link.receiveJson<{ Err?: JoinRefusal }>();
    if (refusal === undefined) return link;
    link.dispose();
    if (refusal === "other_package") location.reload();
    if (typeof refusal !== "string") this.offer.roles = refusal.needs_role ?? this.offer.roles;
    throw new Refusal(askGroup(this.engine, "refusal", refusal));
  }

  /** One at a time, since a host takes only so many connections. */
  readonly file = (path: string): Promise<Bytes[]> => {
    const pieces = this.lastFile.then(() => persist(() => this.download(path)));
    this.lastFile = pieces.catch(() => undefined);
    return pieces;
  };

  private async download(path: string): Promise<Bytes[]> {
    const link = await Link.open(this.engine, this.code, { file: path });
    const size = await link.receiveJson<number | null>();
    const pieces = [];
    for (let left = size ?? 0; left > 0;) {
      const piece = await link.receive();
      pieces.push(piece);
      left -= piece.length;
    }
    link.dispose();
    if (size === null) throw new Refusal("the host does not have it");
    return pieces;
  }
}

// One connection to the host. The engine encrypts it: see `../../src/links.rs`.

import type { Bytes } from "../embedded";
import { Refusal, type Engine } from "../engine";

const [DIAL, HEAR, FOLLOW, SAY, CLOSE] = [0, 1, 2, 3, 4];
const [SEND, OPEN, MESSAGE, REFUSED, LOST] = [1, 2, 3, 4, 5];
/** The host sends something every four seconds, and gives up on a reader after fifteen. */
const SILENCE_MILLISECONDS = 12_000;
const HEARTBEAT_MILLISECONDS = 2_000;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** The connection has failed, but another may not. */
export class Lost extends Error {}

let lastId = 0;

export class Link {
  private readonly id = ++lastId;
  private readonly socket = new WebSocket(`ws://${location.host}/group`);
  private readonly frames: Bytes[] = [];
  private failure: Error | null = null;
  private wake: (() => void) | null = null;
  private silence = 0;
  private sentAt = 0;

  private constructor(private readonly engine: Engine) {
    this.socket.binaryType = "arraybuffer";
    this.socket.onclose = (): void => this.close(new Lost("the host cannot be reached"));
    this.socket.onmessage = ({ data }): void => {
      this.frames.push(new Uint8Array(data as ArrayBuffer));
      this.watch();
      this.wake?.();
    };
    this.socket.onopen = (): void => this.wake?.();
    this.watch();
  }

  /** Makes the handshake, and says what the connection is for. Rejects with `Lost` or a `Refusal`. */
  static async open(engine: Engine, code: string, hello: unknown): Promise<Link> {
    const link = new Link(engine);
    await link.until(() => link.socket.readyState === WebSocket.OPEN);
    const seed = crypto.getRandomValues(new Uint8Array(32));
    link.step(DIAL, new Uint8Array([...seed, ...encoder.encode(code)]));
    await link.next(HEAR, OPEN);
    // The host's version. The page has come from it, and so has the same.
    await link.receive();
    link.send(JSON.stringify(hello));
    return link;
  }

  private watch(): void {
    clearTimeout(this.silence);
    const giveUp = (): void => this.close(new Lost("the host did not answer in time"));
    this.silence = window.setTimeout(giveUp, SILENCE_MILLISECONDS);
  }

  private async until(isSo: () => boolean): Promise<void> {
    while (!isSo()) {
      if (this.failure) throw this.failure;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** Sends what the engine has to send, and gives the rest of its reply. */
  private step(step: number, input: Uint8Array): [kind: number | undefined, contents: Bytes] {
    const reply = this.engine.link(step, this.id, input);
    const [kind, contents] = [reply[0], reply.subarray(1)];
    if (kind === REFUSED || kind === LOST) {
      this.frames.length = 0;
      this.close(new (kind === LOST ? Lost : Refusal)(decoder.decode(contents)));
    }
    for (let at = 1; kind === SEND && at < reply.length;) {
      const end = at + 4 + new DataView(reply.buffer).getUint32(at, true);
      if (!this.failure) this.socket.send(reply.subarray(at + 4, end));
      this.sentAt = Date.now();
      at = end;
    }
    return [kind, contents];
  }

  private async next(step: number, wanted: number): Promise<Bytes> {
    try {
      for (;;) {
        await this.until(() => this.frames.length > 0);
        const [kind, contents] = this.step(step, this.frames.shift() ?? new Uint8Array());
        // A browser slows the timers of a page that is out of sight, so the host sets the pace.
        if (step === FOLLOW && Date.now() - this.sentAt > HEARTBEAT_MILLISECONDS) this.send("");
        if (kind === wanted) return contents;
      }
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  send(message: string): void {
    this.step(SAY, encoder.encode(message));
  }

  receive(): Promise<Bytes> {
    return this.next(HEAR, MESSAGE);
  }

  async receiveJson<T>(): Promise<T> {
    return JSON.parse(decoder.decode(await this.receive())) as T;
  }

  /** Resolves when the engine has been given the host's next message. */
  async follow(): Promise<void> {
    await this.next(FOLLOW, MESSAGE);
  }

  /** What has come already can still be received. */
  private close(reason: Error): void {
    this.failure ??= reason;
    clearTimeout(this.silence);
    this.socket.close();
    this.wake?.();
  }

  dispose(): void {
    this.frames.length = 0;
    this.close(new Lost("the connection was closed"));
    this.engine.link(CLOSE, this.id, new Uint8Array());
  }
}

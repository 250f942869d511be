// The engine, in WebAssembly.

import type { Bytes } from "./embedded";
import { answer, type Question } from "./locale";
import type { Requests } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  load(): number;
  call(): number;
  /** Only in the page that a group's host serves. */
  link(step: number, id: number): number;
  reply(): number;
}

/** The engine has not done what was asked, and says why. Nothing has changed. */
export class Refusal extends Error {}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export class Engine {
  private exports!: Exports;

  static async load(code: Promise<ArrayBuffer>): Promise<Engine> {
    const engine = new Engine();
    const ask = (start: number, length: number): void => {
      engine.write(encoder.encode(answer(engine.read(start, length) as Question)));
    };
    const page = { ask, now: (): number => performance.now() };
    const { instance } = await WebAssembly.instantiate(await code, { page });
    engine.exports = instance.exports as unknown as Exports;
    return engine;
  }

  takeStory(bundle: ArrayBuffer): void {
    this.write(new Uint8Array(bundle));
    if (!this.exports.load()) throw new Refusal("the story in this page is damaged");
  }

  link(step: number, id: number, input: Uint8Array): Bytes {
    this.write(input);
    const length = this.exports.link(step, id);
    return new Uint8Array(this.exports.memory.buffer, this.exports.reply() >>> 0, length).slice();
  }

  ask<Name extends keyof Requests>(name: Name, details: Requests[Name][0]): Requests[Name][1] {
    this.write(encoder.encode(JSON.stringify({ [name]: details }, wellFormed)));
    const length = this.exports.call();
    const reply = this.read(this.exports.reply(), length) as
      { Ok: Requests[Name][1] } | { Err: string };
    if ("Err" in reply) throw new Refusal(reply.Err);
    return reply.Ok;
  }

  private write(bytes: Uint8Array): void {
    // Reserving may move the memory, so it comes first.
    const start = this.exports.reserve(bytes.length) >>> 0;
    new Uint8Array(this.exports.memory.buffer, start, bytes.length).set(bytes);
  }

  private read(start: number, length: number): unknown {
    const bytes = new Uint8Array(this.exports.memory.buffer, start >>> 0, length);
    return JSON.parse(decoder.decode(bytes));
  }
}

/** A text field may hold half of an emoji, which is no valid JSON for the engine. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

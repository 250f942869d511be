// A story's external calls, which are made only once the reader has agreed.

import { Consent } from "./consent";
import { openDialog } from "./dialog";
import { element, quiet, setText, type Child } from "./dom";
import type { Act, Call, Endpoint } from "./protocol";

/** As on a desktop. */
const CALL_MILLISECONDS = 5000;
const REPLY_BYTES = 1 << 20;

export class Calls {
  readonly consent: Consent;
  readonly waiting = element("p", { class: "quiet", role: "status" });
  /** The call that the story waits for, and the one that is being made, as JSON. */
  private wanted: string | null = null;
  private underWay: string | null = null;

  constructor(
    story: string,
    readonly endpoints: Endpoint[],
    private readonly act: Act,
    onAnswer: () => void,
  ) {
    const title = "This story would like to use the internet";
    this.consent = new Consent(`calls/${story}`, title, onAnswer);
  }

  /** Call it after each update. */
  follow(call: Call | null): void {
    this.wanted = call && JSON.stringify(call);
    const isAllowed = this.consent.answerFor(JSON.stringify(this.endpoints));
    if (!call || isAllowed !== null) this.consent.withdraw();
    setText(this.waiting, call && isAllowed ? `Waiting for ${new URL(call[0]).host}…` : "");
    if (!call || this.underWay === this.wanted) return;
    if (isAllowed === null) {
      this.consent.ask(...this.addresses());
      return;
    }
    const made = (this.underWay = this.wanted);
    void (isAllowed ? get(call) : Promise.resolve(null)).then((body) => {
      if (this.underWay === made) this.underWay = null;
      if (this.wanted === made) this.act("reply", body);
    });
  }

  open(): void {
    const buttons = this.consent.buttons(() => dialog.close());
    const dialog = openDialog(
      "Internet access",
      ...this.addresses(),
      this.consent.state(),
      buttons,
    );
  }

  private addresses(): Child[] {
    const entries = this.endpoints.map(({ url, params }) => {
      const sent = params.length > 0 && `May send: ${params.join(", ")}`;
      const note = quiet(sent || "Sends nothing from your reading");
      return element("li", {}, element("code", {}, url), note);
    });
    const words = "The story may call only these. Each will see your IP address.";
    return [element("p", {}, words), element("ul", {}, ...entries)];
  }
}

/** The reply's text, or `null` after any failure. */
async function get([address, parameters]: Call): Promise<string | null> {
  try {
    const url = new URL(address);
    for (const [name, value] of parameters) url.searchParams.append(name, value);
    const response = await fetch(url, {
      headers: { accept: "application/json" },
      cache: "no-store",
      credentials: "omit",
      redirect: "error",
      referrerPolicy: "no-referrer",
      signal: AbortSignal.timeout(CALL_MILLISECONDS),
    });
    if (!response.ok || !response.body) return null;
    let bytes = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform(piece, stream): void {
        bytes += piece.length;
        if (bytes > REPLY_BYTES) stream.error();
        else stream.enqueue(piece);
      },
    });
    return await new Response(response.body.pipeThrough(limit)).text();
  } catch {
    return null;
  }
}

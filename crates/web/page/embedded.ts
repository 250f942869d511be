// What the exporter has put in the page. `crates/store/src/export/page.rs` writes it.

export type Bytes = Uint8Array<ArrayBuffer>;

export function fromBase64(text: string): Bytes {
  // Only recent browsers have this, which is much quicker.
  const { fromBase64 } = Uint8Array as { fromBase64?: (text: string) => Bytes };
  if (fromBase64) return fromBase64(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

export function unzipped(holder: HTMLElement): Promise<ArrayBuffer> {
  return gunzip(fromBase64(holder.textContent));
}

export function gunzip(zipped: Bytes): Promise<ArrayBuffer> {
  const stream = new DecompressionStream("gzip");
  const writer = stream.writable.getWriter();
  const written = [writer.write(zipped), writer.close()];
  // A failure also reaches whoever reads the stream.
  Promise.all(written).catch(() => undefined);
  return new Response(stream.readable).arrayBuffer();
}

/** Pictures and sounds come last in the page, so that the text need not wait for them. */
const isParsed = new Promise<void>((resolve) => {
  if (document.readyState !== "loading") resolve();
  else document.addEventListener("DOMContentLoaded", () => resolve());
});

/** `null` if the file lies beside the page. */
export async function embeddedFile(path: string): Promise<Bytes[] | null> {
  await isParsed;
  const holders = [...document.querySelectorAll<HTMLElement>("script[data-path]")];
  const holder = holders.find((it) => it.dataset.path === path);
  return holder ? [fromBase64(holder.textContent)] : null;
}

// Finds the story's pictures, sounds and films, and puts them into elements.

import { element } from "./dom";
import { fromBase64, type Bytes } from "./embedded";
import { Refusal, type Engine } from "./engine";
import type { Media } from "./protocol";

/** A browser tells the other kinds from their contents, but not always these. */
const TYPES: Record<string, string> = {
  svg: "image/svg+xml",
  mp3: "audio/mpeg",
  ogg: "audio/ogg",
  opus: "audio/ogg",
  wav: "audio/wav",
  flac: "audio/flac",
  aac: "audio/aac",
  m4a: "audio/mp4",
  mp4: "video/mp4",
  webm: "video/webm",
};

/** Gives a file that the engine does not hold, in pieces, or `null` if it lies beside the page. */
export type Outside = (path: string) => Promise<Bytes[] | null>;

export class MediaFiles {
  private readonly addresses = new Map<string, Promise<string>>();

  constructor(
    private readonly engine: Engine,
    private readonly outside: Outside,
  ) {}

  /** Rejects if there is no such file. */
  async address(written: string, from: string): Promise<string> {
    const key = JSON.stringify([written, from]);
    const address = this.addresses.get(key) ?? this.find(written, from);
    this.addresses.set(key, address);
    // It may be there once a lock is open.
    address.catch(() => this.addresses.delete(key));
    return address;
  }

  private async find(written: string, from: string): Promise<string> {
    const { path, contents } = this.engine.ask("media", [written, from]);
    const pieces = contents === null ? await this.outside(path) : [fromBase64(contents)];
    if (!pieces) return `./${path.split("/").map(encodeURIComponent).join("/")}`;
    const type = TYPES[path.split(".").pop()?.toLowerCase() ?? ""];
    return URL.createObjectURL(new Blob(pieces, { type }));
  }

  /** Gives `target` the file, or else its fallback. Resolves to whether either could be read. */
  async load(target: HTMLImageElement | HTMLMediaElement, media: Media): Promise<boolean> {
    for (const written of [media.source, media.fallback]) {
      try {
        if (written === null) continue;
        target.src = await this.address(written, media.from);
      } catch (error) {
        if (error instanceof Refusal) continue;
        throw error;
      }
      const isRead = await new Promise<boolean>((resolve) => {
        target.onload = target.onloadedmetadata = (): void => resolve(true);
        target.onerror = (): void => resolve(false);
        // A phone reads no sound or film until it is played.
        if (target instanceof HTMLMediaElement) target.load();
      });
      if (isRead) return true;
    }
    return false;
  }

  /** One that cannot be shown gives way to its description. */
  picture(media: Media): HTMLElement {
    const image = sized(element("img", { alt: media.text }), media);
    const figure = element("figure", { class: "picture" });
    void this.load(image, media).then((isRead) => {
      if (isRead) image.dataset.ink = inkOf(image);
      figure.append(isRead ? image : element("p", { class: "missing" }, media.text));
    });
    return figure;
  }

  film(media: Media): HTMLElement {
    const name = media.text || "Film";
    const video = element("video", { controls: "", playsinline: "", "aria-label": name });
    video.preload = "metadata";
    video.loop = media.looping;
    video.volume = Math.min(media.volume / 100, 1);
    if (media.poster !== null) {
      const show = (address: string): string => (video.poster = address);
      this.address(media.poster, media.from).then(show, () => undefined);
    }
    void this.load(video, media).then((isRead) => {
      const words = "This browser cannot play this film.";
      if (!isRead) video.replaceWith(element("p", { class: "missing", lang: "en" }, words));
    });
    const caption = media.text !== "" && element("figcaption", { dir: "auto" }, media.text);
    return element("figure", { class: "film" }, sized(video, media), caption);
  }
}

function sized<Target extends HTMLElement>(target: Target, { width, height }: Media): Target {
  if (width !== null) target.style.width = `${width}px`;
  if (height !== null) target.style.maxHeight = `${height}px`;
  return target;
}

/** Whether it is a drawing on nothing, which would vanish on a page of its own colour. */
function inkOf(image: HTMLImageElement): "dark" | "light" | "none" {
  const SIDE = 96;
  try {
    const context = element("canvas").getContext("2d");
    context?.drawImage(image, 0, 0, SIDE, SIDE);
    const pixels = context?.getImageData(0, 0, SIDE, SIDE).data ?? [];
    let [cover, brightness] = [0, 0];
    for (let at = 0; at < pixels.length; at += 4) {
      const alpha = (pixels[at + 3] ?? 0) / 255;
      cover += alpha;
      brightness += alpha * (pixels[at + 1] ?? 0);
    }
    if (cover > 0.9 * SIDE * SIDE) return "none";
    return brightness < 90 * cover ? "dark" : brightness > 215 * cover ? "light" : "none";
  } catch {
    // A page on the disk may not look into the files beside it. Most drawings are dark.
    return "dark";
  }
}

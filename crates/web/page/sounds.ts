// Plays the story's sounds.

import type { MediaFiles } from "./media";
import type { Media } from "./protocol";

const MOST_AT_ONCE = 16;

interface Playing {
  media: Media;
  audio: HTMLAudioElement;
}

function isSame(a: Media, b: Media): boolean {
  return a.source === b.source && a.from === b.from && a.name === b.name;
}

export class Sounds {
  /** Oldest first. */
  private playing: Playing[] = [];
  /** The sounds that wait, since a browser plays none before the reader has touched the page. */
  private held: Playing[] = [];
  private loudness = 1;

  constructor(
    private readonly files: MediaFiles,
    private readonly onChange: () => void,
  ) {
    for (const gesture of ["click", "keyup"]) addEventListener(gesture, () => this.release());
  }

  get isHeldBack(): boolean {
    return this.held.some((sound) => this.playing.includes(sound));
  }

  isPlaying(media: Media): boolean {
    return this.playing.some((sound) => isSame(sound.media, media) && !this.held.includes(sound));
  }

  /** A loop that is playing already plays on. */
  play(media: Media): void {
    const same = media.looping && this.playing.find((sound) => isSame(sound.media, media));
    if (same) {
      same.media = media;
      this.setLoudness(this.loudness);
      return;
    }
    if (this.playing.length === MOST_AT_ONCE) {
      const oldest = this.playing.find((sound) => !sound.media.looping) ?? this.playing[0];
      this.keep((sound) => sound !== oldest);
    }
    const sound = { media, audio: new Audio() };
    const end = (): void => this.keep((other) => other !== sound);
    sound.audio.loop = media.looping;
    sound.audio.onended = end;
    this.playing.push(sound);
    this.setLoudness(this.loudness);
    void this.files.load(sound.audio, media).then((isRead) => (isRead ? this.start(sound) : end()));
    this.onChange();
  }

  private start(sound: Playing): void {
    if (!this.playing.includes(sound)) return;
    sound.audio.play().then(this.onChange, (error: unknown) => {
      const isForbidden = error instanceof DOMException && error.name === "NotAllowedError";
      // Any sound but a loop would come too late.
      if (isForbidden && sound.media.looping) this.held.push(sound);
      else this.keep((other) => other !== sound);
      this.onChange();
    });
  }

  private release(): void {
    for (const sound of this.held.splice(0)) this.start(sound);
  }

  /** The sounds of this name, or all of them. */
  stop(name: string | null): void {
    this.keep((sound) => name !== null && sound.media.name !== name);
  }

  keepOnly(kept: Media[]): void {
    this.keep((sound) => kept.some((media) => isSame(media, sound.media)));
  }

  toggle(media: Media): void {
    if (this.isPlaying(media)) this.keep((sound) => !isSame(sound.media, media));
    else this.play(media);
  }

  private keep(isKept: (sound: Playing) => boolean): void {
    const ended = this.playing.filter((sound) => !isKept(sound));
    this.playing = this.playing.filter(isKept);
    for (const { audio } of ended) audio.pause();
    if (ended.length > 0) this.onChange();
  }

  /** From 0 to 1. It is squared, so that half way along the slider sounds about half as loud. */
  setLoudness(loudness: number): void {
    this.loudness = loudness;
    for (const { media, audio } of this.playing) {
      audio.volume = Math.min(media.volume / 100, 1) * loudness ** 2;
      // An iPhone heeds only this.
      audio.muted = loudness === 0 || media.volume === 0;
    }
  }
}

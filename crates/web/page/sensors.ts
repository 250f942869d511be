// The phone's own sense of where it is and how it is held.

/** The story hears of the world at most this often. */
const PERIOD_MILLISECONDS = 500;
/** In m/s², without gravity. The story's strengths go from 1 to 10. */
const LEAST_SHAKE = 12;
const HARDEST_SHAKE = 40;

export const PLACE_KEYS = ["location", "location.alt", "location.acc", "speed"];
export const MOTION_KEYS = [
  ...["tilt.x", "tilt.y", "heading", "orientation"],
  ...["acceleration.x", "acceleration.y", "acceleration.z"],
];

export interface Listener {
  /** With each value as a person would type it. */
  onValue(key: string, typed: string): void;
  onShake(strength: number): void;
  onFailure(message: string): void;
}

/** Safari asks the reader itself, and only straight after a press. */
interface Askable {
  requestPermission?: () => Promise<string>;
}

/** Tells `listener` of each change. Returns the function that stops this. */
export function sense(wantsPlace: boolean, wantsMotion: boolean, listener: Listener): () => void {
  const stopper = new AbortController();
  const latest = new Map<string, string>();
  const told = new Map<string, string>();
  let shake = 0;
  const note = (key: string, value: number | null | undefined, digits = 0): void => {
    if (typeof value === "number" && isFinite(value)) latest.set(key, value.toFixed(digits));
  };
  const report = setInterval(() => {
    for (const [key, typed] of latest) if (told.get(key) !== typed) listener.onValue(key, typed);
    latest.forEach((typed, key) => told.set(key, typed));
    const share = (shake - LEAST_SHAKE) / (HARDEST_SHAKE - LEAST_SHAKE);
    if (share >= 0) listener.onShake(Math.min(1 + Math.round(9 * share), 10));
    shake = 0;
  }, PERIOD_MILLISECONDS);

  const onPosition = ({ coords }: GeolocationPosition): void => {
    latest.set("location", `${coords.latitude.toFixed(6)}, ${coords.longitude.toFixed(6)}`);
    note("location.alt", coords.altitude);
    note("location.acc", coords.accuracy);
    note("speed", coords.speed, 1);
  };
  const onLost = (): void => listener.onFailure("The browser cannot tell the story where you are.");
  const watch = wantsPlace
    ? navigator.geolocation.watchPosition(onPosition, onLost, { enableHighAccuracy: true })
    : null;

  if (wantsMotion) {
    const { signal } = stopper;
    const onTurn = (turn: DeviceOrientationEvent & { webkitCompassHeading?: number }): void => {
      note("tilt.x", turn.beta);
      note("tilt.y", turn.gamma);
      note("orientation", turn.alpha);
      const heading = turn.absolute && turn.alpha !== null ? 360 - turn.alpha : null;
      note("heading", turn.webkitCompassHeading ?? heading);
    };
    const onMove = ({ acceleration }: DeviceMotionEvent): void => {
      const axes = (["x", "y", "z"] as const).map((axis) => {
        note(`acceleration.${axis}`, acceleration?.[axis], 1);
        return acceleration?.[axis] ?? 0;
      });
      shake = Math.max(shake, Math.hypot(...axes));
    };
    addEventListener("deviceorientation", onTurn, { signal });
    addEventListener("deviceorientationabsolute", onTurn, { signal });
    addEventListener("devicemotion", onMove, { signal });
    const ask = (): void => {
      const motion = (globalThis as { DeviceMotionEvent?: Askable }).DeviceMotionEvent;
      motion?.requestPermission?.().catch(() => addEventListener("click", ask, { once: true }));
    };
    ask();
  }
  return () => {
    stopper.abort();
    clearInterval(report);
    if (watch !== null) navigator.geolocation.clearWatch(watch);
  };
}

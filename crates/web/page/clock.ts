// The reader's time and time zone, in the forms that the engine reads.

const FIRST_SECOND = 0;
/** The last that the oldest form of TZif can hold, in 2038. */
const LAST_SECOND = 2 ** 31 - 1;
/** No zone changes twice within this many seconds. */
const STRIDE = 20 * 24 * 60 * 60;

export function localTime(): string {
  const now = Date.now();
  return new Date(now + 1000 * offsetAt(now / 1000)).toISOString().slice(0, -1);
}

/** In seconds east of Greenwich. */
function offsetAt(second: number): number {
  return Math.round(-60 * new Date(1000 * second).getTimezoneOffset());
}

/** The zone's changes of offset as a TZif file (RFC 9636, version 1), in base64. */
export function timeZone(): string {
  const changes: number[] = [];
  for (let from = FIRST_SECOND; from + STRIDE < LAST_SECOND; from += STRIDE) {
    if (offsetAt(from) !== offsetAt(from + STRIDE)) changes.push(changeAfter(from));
  }
  const offsets = [...new Set([FIRST_SECOND, ...changes].map(offsetAt))];
  const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >> shift) & 255);
  const counts = [0, 0, 0, changes.length, offsets.length, 1];
  const bytes = [
    ...new Array<number>(16).fill(0),
    ...counts.flatMap(word),
    ...changes.flatMap(word),
    ...changes.map((second) => offsets.indexOf(offsetAt(second))),
    ...offsets.flatMap((offset) => [...word(offset), 0, 0]),
    0,
  ];
  return btoa(`TZif${String.fromCharCode(...bytes)}`);
}

function changeAfter(start: number): number {
  let [before, after] = [start, start + STRIDE];
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    if (offsetAt(middle) === offsetAt(start)) before = middle;
    else after = middle;
  }
  return after;
}

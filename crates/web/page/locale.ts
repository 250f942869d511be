// Answers the engine's questions about languages from the browser's own data.

type Length = "short" | "medium" | "long" | "full";

export type Question =
  | { region: string }
  | { plural: [tag: string, digits: string, type: Intl.PluralRuleType] }
  | { number: [tag: string, digits: string, { has_grouping: boolean; is_percent: boolean }] }
  | { unit_price: [tag: string, currency: string, isNegative: boolean] }
  | { moment: [tag: string, string, { has_date: boolean; has_time: boolean; length: Length }] }
  | { compare: [tag: string, string, string] }
  | { composed: string }
  | { decomposed: string };

const MOST_FRACTION_DIGITS = 20;

/** Empty if the browser has no rule for it. */
export function answer(question: Question): string {
  try {
    return lookUp(question);
  } catch {
    return "";
  }
}

function lookUp(question: Question): string {
  if ("composed" in question) return question.composed.normalize("NFC");
  if ("decomposed" in question) return question.decomposed.normalize("NFD");
  if ("region" in question) return new Intl.Locale(question.region).maximize().region ?? "";
  if ("compare" in question) {
    const [tag, a, b] = question.compare;
    return String(Math.sign(a.localeCompare(b, tags(tag))));
  }
  if ("plural" in question) {
    const [tag, digits, type] = question.plural;
    return new Intl.PluralRules(tags(tag), { type, ...exactly(digits) }).select(Number(digits));
  }
  if ("number" in question) {
    const [tag, digits, { has_grouping, is_percent }] = question.number;
    const format = new Intl.NumberFormat(tags(tag), {
      style: is_percent ? "percent" : "decimal",
      ...(has_grouping ? {} : { useGrouping: false }),
      ...exactly(digits),
    });
    // As text, the number keeps every digit.
    return format.format((is_percent ? `${digits}e-2` : digits) as `${number}`);
  }
  if ("unit_price" in question) {
    const [tag, currency, isNegative] = question.unit_price;
    return (isNegative ? -1 : 1).toLocaleString(tags(tag), { style: "currency", currency });
  }
  const [tag, moment, { has_date, has_time, length }] = question.moment;
  const written = new Date(`${moment}Z`).toLocaleString(tags(tag), {
    timeZone: "UTC",
    dateStyle: has_date ? length : undefined,
    timeStyle: has_time ? (length === "short" ? "short" : "medium") : undefined,
  });
  // Browsers give a plain space here, at which a line could break.
  return written.replace(/(?<=\d) (?=[AP]M\b)/, "\u202f");
}

/** A language that the browser lacks must not become the reader's own, or readers would differ. */
function tags(tag: string): string[] {
  return [tag, "en"];
}

function exactly(digits: string): { minimumFractionDigits: number; maximumFractionDigits: number } {
  const count = Math.min(digits.split(".")[1]?.length ?? 0, MOST_FRACTION_DIGITS);
  return { minimumFractionDigits: count, maximumFractionDigits: count };
}

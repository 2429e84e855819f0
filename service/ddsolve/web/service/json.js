// JSON that keeps whole numbers past 2^53 exact, as BigInt: labels and weights may have 64 bits.

const LONG_INTEGER = /[[:,] ?-?\d{16,}[,\]}]/;

export function fromJson(text) {
  if (!LONG_INTEGER.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, context) => {
    const isRounded = typeof value === "number" && !Number.isSafeInteger(value);
    return isRounded && /^-?\d+$/.test(context?.source) ? BigInt(context.source) : value;
  });
}

/** With a space after each separator, so that it reads well. `word` spells true, false and null. */
export function toJson(value, word = String) {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value === "boolean") return word(value);
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return `[${value.map((item) => toJson(item, word)).join(", ")}]`;
  const members = Object.entries(value).map(([key, it]) => `${toJson(key)}: ${toJson(it, word)}`);
  return `{${members.join(", ")}}`;
}

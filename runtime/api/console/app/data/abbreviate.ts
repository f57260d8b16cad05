const MAX_WHOLE_DIGITS = 30;
const MAX_FRACTION_DIGITS = 8;
const MAX_TEXT_LENGTH = 160;

export type Abbreviated = { readonly text: string; readonly note?: string };

/** Works on the digits, and cuts without rounding: whatever is shown is true. */
export function abbreviateNumber(digits: string): Abbreviated {
  const [, sign = "", whole, fraction = ""] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(digits) ?? [];
  if (whole === undefined) return { text: digits };
  const grouped = (part: string): string => part.replace(/\B(?=(\d{3})+$)/g, ",");
  if (whole.length > MAX_WHOLE_DIGITS) {
    const lead = whole.slice(0, ((whole.length - 1) % 3) + 7);
    return { text: `${sign}${grouped(lead)},…`, note: `${whole.length} digits` };
  }
  const zeros = whole === "0" ? Math.max(0, fraction.search(/[1-9]/)) : 0;
  const kept = fraction.slice(0, Math.max(MAX_FRACTION_DIGITS, Math.min(zeros, MAX_WHOLE_DIGITS) + 4));
  return { text: `${sign}${grouped(whole)}${kept && `.${kept}`}${kept === fraction ? "" : "…"}` };
}

/** Hashes and addresses keep both ends, wherever they are in the text. */
export function abbreviateText(text: string): string {
  const short = text.replace(
    /(0x)?([0-9a-f]{32,})/gi,
    (_match, prefix = "", hex: string) => `${prefix}${hex.slice(0, 6)}…${hex.slice(-4)}`,
  );
  const cut = short.length > MAX_TEXT_LENGTH ? `${short.slice(0, MAX_TEXT_LENGTH)}…` : short;
  return revealControls(cut).replace(/[\n\t]/g, " ");
}

/** Characters that would hide or reorder the text around them, as in a token that imitates another's name. */
export function revealControls(text: string): string {
  return text.replace(/(?![\n\t\u200d])[\p{Cc}\p{Cf}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** In UTC, to the second. */
export function abbreviateTime(iso: string): string {
  const time = new Date(iso);
  return Number.isNaN(time.getTime())
    ? iso
    : time
        .toISOString()
        .replace("T", " ")
        .replace(/\.\d+Z$/, "");
}

/** Hex, or a composite id: set in the fixed-width font. */
export function looksLikeCode(text: string): boolean {
  return /0x[0-9a-f]{4}|^[\w-]{32,}$/i.test(text);
}

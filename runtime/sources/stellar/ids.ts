/** The transaction number of events that follow all of a ledger's transactions. */
export const LAST_TRANSACTION = 2 ** 20 - 1;
/** The operation number of events that follow all of a transaction's operations. */
export const LAST_OPERATION = 2 ** 12 - 1;

export type Position = { readonly ledger: number; readonly transaction: number; readonly operation: number };

/** The id that orders all that happens on the chain. It is too large for a number. */
export function idOf(ledger: number, transaction = 0, operation = 0): string {
  return ((BigInt(ledger) << 32n) + BigInt(transaction * 4096 + operation)).toString();
}

export function positionOf(id: string): Position {
  const whole = BigInt(id);
  const low = Number(whole & 0xffffffffn);
  return { ledger: Number(whole >> 32n), transaction: low >>> 12, operation: low & LAST_OPERATION };
}

/** The id of an effect or an event: its operation's and its own number, padded so that ids sort as text. */
export function partId(id: string, part: number): string {
  return `${id.padStart(19, "0")}-${String(part).padStart(10, "0")}`;
}

/** Takes apart such an id, padded or not. */
export function splitId(id: unknown): (Position & { readonly part: number }) | undefined {
  const [, whole, part] = (typeof id === "string" && /^(\d{1,19})-(\d{1,10})$/.exec(id)) || [];
  return whole === undefined ? undefined : { ...positionOf(whole), part: Number(part) };
}

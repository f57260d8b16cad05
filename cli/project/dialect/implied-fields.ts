import type { TransactionField } from "../../../runtime/model/evm-fields.js";
import { mentions, type HandlerSource } from "./handler-sources.js";

/** What a flat event needs. The sender and recipient cost a request per block, so only projects that use them pay. */
export function flatEventFields(sources: readonly HandlerSource[]): TransactionField[] {
  const parties: TransactionField[] = mentions(sources, /\b(txOrigin|txTo)\b/) ? ["from", "to"] : [];
  return ["hash", "transactionIndex", ...parties];
}

import { z } from "zod";
import { SluiceError } from "../../../runtime/model/errors.js";
import { isJsonObject } from "../../../runtime/sources/rpc/json.js";
import type { Answer } from "./request-json.js";

/** What an explorer knows of the code at an address. */
export type Verified = {
  readonly name: string | undefined;
  readonly abi: readonly unknown[];
  /** Where a proxy sends its calls. A diamond has several. */
  readonly implementations: readonly string[];
};

/** A service that keeps verified contracts, for one chain. Both methods give undefined for what it does not know. */
export type Explorer = {
  readonly name: string;
  contract(address: string): Promise<Verified | undefined>;
  deploymentBlock(address: string): Promise<number | undefined>;
};

/** Explorers write a block's number as text. */
export const blockNumber = z
  .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
  .pipe(z.int().nonnegative())
  .optional()
  .catch(undefined);

export function isAddress(text: unknown): text is string {
  return typeof text === "string" && /^0x(?!0{40})[\da-f]{40}$/i.test(text);
}

/** For an answer that is not what was asked for. Servers quote requests, so it is redacted. */
export function refusal({ status, json }: Answer, redact: (text: string) => string): SluiceError {
  const said = isJsonObject(json) ? [json.result, json.error, json.message] : [];
  const reason = said
    .map((each) => (isJsonObject(each) ? each.message : each))
    .find((each) => typeof each === "string");
  if (typeof reason === "string") return new SluiceError(`It answered: ${redact(reason).slice(0, 300)}`);
  return new SluiceError(`Its answer (HTTP ${status}) is not that of the API.`);
}

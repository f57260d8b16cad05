import { SluiceError } from "../../model/errors.js";
import { type Fields, isFields, readOptions, show } from "../../model/values.js";
import type { QueryAnswer } from "./answers.js";
import type { Query } from "./comet-client.js";
import type { Any } from "./payloads.js";
import type { Codecs } from "./protobuf/codecs.js";
import { parseWasmJson, toWasmJson } from "./wasm.js";

export type Ask = (query: Query) => Promise<QueryAnswer>;

export const SMART_QUERY = "/cosmwasm.wasm.v1.Query/SmartContractState";

/** The chain's own refusal of a query, such as "not found". A node's failure is never one. */
export class QueryError extends SluiceError {
  readonly code: number;
  readonly codespace: string;

  constructor(path: string, { code, codespace, log }: QueryAnswer) {
    super(`The chain refused ${path} with code ${code} of ${show(codespace)}: ${log.slice(0, 500)}`, {
      hint: "Where that is to be expected, catch it or use tryQuery.",
    });
    this.code = code;
    this.codespace = codespace;
  }
}

function isAny(value: unknown): value is Any {
  return isFields(value) && typeof value.typeUrl === "string" && ArrayBuffer.isView(value.value);
}

/** What `context.chain` gains on a Cosmos chain. */
export function chainReads(codecs: Codecs, ask: Ask): object {
  async function query(path: unknown, written: unknown): Promise<Fields> {
    const { request, response } = codecs.method(String(path));
    const data = Buffer.from(request.encode(readOptions(written, `The request of ${path}`, request.fields)));
    const answer = await ask({ path: String(path), data: data.toString("hex") });
    if (answer.code !== 0) throw new QueryError(String(path), answer);
    return response.decode(Buffer.from(answer.value, "base64"));
  }

  return {
    query,
    tryQuery: (path: unknown, request: unknown) =>
      query(path, request).catch((error: unknown) => (error instanceof QueryError ? undefined : Promise.reject(error))),
    async queryContract(address: unknown, message: unknown): Promise<unknown> {
      const { data } = await query(SMART_QUERY, { address, queryData: toWasmJson(message) });
      return parseWasmJson(data as Uint8Array);
    },
    decode(packed: unknown): unknown {
      if (isAny(packed)) return codecs.decode(packed);
      throw new SluiceError(`decode takes an Any, which is { typeUrl, value: bytes }, not ${show(packed)}.`);
    },
  };
}

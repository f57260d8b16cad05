import { SluiceError } from "../../../../model/errors.js";
import { type Fields, isCallback, isFields, readOptions, show } from "../../../../model/values.js";
import { type Ask, SMART_QUERY } from "../../../../sources/cosmos/chain-reads.js";
import type { Any, Block } from "../../../../sources/cosmos/payloads.js";
import type { Codecs } from "../../../../sources/cosmos/protobuf/codecs.js";
import { EXECUTE_CONTRACT, parseWasmJson, toWasmJson } from "../../../../sources/cosmos/wasm.js";

/** The SDK's "key not found". */
const NOT_FOUND = { code: 22, codespace: "sdk", log: "not found", value: "" };

/** By simulated block, the answers that its test gave. */
export const states = new WeakMap<Block, Fields>();

/** Anywhere in a message, `{ typeUrl, value: fields }` stands for the encoded `Any`. */
function packAll(value: unknown, codecs: Codecs): unknown {
  if (Array.isArray(value)) return value.map((one) => packAll(one, codecs));
  if (!isFields(value) || ArrayBuffer.isView(value)) return value;
  if (typeof value.typeUrl === "string") return pack(value, codecs);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, packAll(part, codecs)]));
}

export function pack({ typeUrl, value }: Fields, codecs: Codecs): Any {
  if (typeof typeUrl !== "string")
    throw new SluiceError(`A simulated message needs a "typeUrl", not ${show(typeUrl)}.`);
  if (ArrayBuffer.isView(value)) return { typeUrl, value: value as Uint8Array };
  const codec = codecs.get(typeUrl);
  const fields = Object.entries(readOptions(value, `"value" of a simulated ${typeUrl}`, codec.fields)).map(
    ([key, part]) =>
      typeUrl === EXECUTE_CONTRACT && key === "msg" && !ArrayBuffer.isView(part)
        ? [key, toWasmJson(part)]
        : [key, packAll(part, codecs)],
  );
  return { typeUrl, value: codec.encode(Object.fromEntries(fields)) };
}

/** Answers from a test's `state`: by path, a response or a function of the request. Undefined is "not found". */
export function askSimulated(block: Block, codecs: Codecs): Ask {
  return async ({ path, data }) => {
    const state = states.get(block) ?? {};
    const { request, response } = codecs.method(path);
    const asked = request.decode(Buffer.from(data, "hex"));
    const key = path === SMART_QUERY && !Object.hasOwn(state, path) ? String(asked.address) : path;
    if (!Object.hasOwn(state, key)) {
      throw new SluiceError(`A handler asked a simulated chain for ${key}.`, {
        hint: `Give an entry of "simulate" the answer: state: { ${JSON.stringify(key)}: { ... } }.`,
      });
    }
    const given = state[key];
    const argument = key === path ? asked : parseWasmJson(asked.queryData as Uint8Array);
    const answer = isCallback(given) ? await given(argument) : given;
    if (answer === undefined) return NOT_FOUND;
    const fields =
      key === path ? packAll(readOptions(answer, `The answer to ${path}`, response.fields), codecs) : undefined;
    const value = Buffer.from(response.encode(isFields(fields) ? fields : { data: toWasmJson(answer) }));
    return { code: 0, codespace: "", log: "", value: value.toString("base64") };
  };
}

import { chainsOf } from "../../../../model/ecosystem.js";
import { SluiceError } from "../../../../model/errors.js";
import { listNames } from "../../../../model/names.js";
import { type Fields, isFields, readOptions, show, toList } from "../../../../model/values.js";
import { foldAddress } from "../../../../sources/cosmos/address.js";
import type { Payload } from "../../../../sources/cosmos/payloads.js";
import { codecsOf } from "../../../../sources/cosmos/protobuf/codecs.js";
import type { Pattern, Selects } from "../../../../sources/cosmos/selects.js";
import type { CosmosSettings } from "../../../../sources/cosmos/settings.js";
import { EXECUTE_CONTRACT } from "../../../../sources/cosmos/wasm.js";
import { readInteger, readSchedule, readSuccess } from "../../../../sources/handler-options.js";
import type { Method, Place, Wanted } from "../ecosystem-api.js";
import { viewOf } from "./views.js";

type Where = Place<CosmosSettings>;
type CosmosMethod = Method<CosmosSettings, Selects>;

const MAX_PATTERN_DEPTH = 32;

function readTexts(value: unknown, key: string): string[] | undefined {
  if (value === undefined) return undefined;
  const list = toList(value);
  if (list.length > 0 && list.every((one): one is string => typeof one === "string" && one !== "")) return [...list];
  throw new SluiceError(`"${key}" must be a text or a list of at least one, not ${show(value)}.`);
}

function readTypeUrls(value: unknown, key: string): string[] | undefined {
  const urls = readTexts(value, key);
  const wrong = urls?.find((url) => !/^\/[\w.]+$/.test(url));
  if (wrong === undefined) return urls;
  throw new SluiceError(`"${key}" has ${show(wrong)}, which is not a type URL like "/cosmos.bank.v1beta1.MsgSend".`);
}

/** An undefined value is refused: it is most often an unset variable, and would otherwise match all or nothing. */
function readPattern(value: unknown, path: string, depthLeft: number): Pattern {
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return foldAddress(String(value));
  if (Array.isArray(value)) return value.map((one) => readPattern(one, path, depthLeft));
  if (depthLeft > 0 && isFields(value) && !ArrayBuffer.isView(value)) return readFields(value, path, depthLeft - 1);
  throw new SluiceError(`"${path}" cannot be compared with ${show(value)}.`, {
    hint: "Give a text, a number, true or false, or a list of them.",
  });
}

function readFields(fields: Fields, path: string, depthLeft: number): Record<string, Pattern> {
  const entries = Object.entries(fields).map(([key, part]) => [key, readPattern(part, `${path}.${key}`, depthLeft)]);
  return Object.fromEntries(entries);
}

function readWhere(value: unknown, depth: number): Selects["where"] {
  if (value === undefined) return undefined;
  if (isFields(value)) return readFields(value, "where", depth);
  throw new SluiceError(`"where" must be an object, not ${show(value)}.`);
}

function everyChain({ project }: Where): Where["chain"][] {
  return chainsOf<CosmosSettings>(project, "cosmos");
}

/** Whether the contract, if one is named, is on this chain. It must be on some chain. */
function hasContract(name: unknown, place: Where): boolean {
  if (name === undefined || place.chain.contracts.some(({ contract }) => contract === name)) return true;
  const names = everyChain(place).flatMap(({ contracts }) => contracts.map(({ contract }) => contract));
  if (names.some((known) => known === name)) return false;
  throw new SluiceError(`No Cosmos chain has a contract ${show(name)}.`, {
    hint: `"contract" is a name under a chain's "contracts". ${listNames("They are", [...new Set(names)])}`,
  });
}

const shortName = (typeUrl: string): string => typeUrl.slice(typeUrl.lastIndexOf(".") + 1);

type Subject = Pick<Wanted<Selects>, "name" | "selects">;

function method(keys: readonly string[], read: (options: Fields, place: Where) => Subject | undefined): CosmosMethod {
  return {
    options: [...keys, "startBlock"],
    subscribe(options, place) {
      const subject = read(options, place);
      const fromBlock = readInteger(options, "startBlock", 0);
      if (subject === undefined || !hasContract(options.contract, place)) return undefined;
      return { ...subject, fromBlock, contract: typeof options.contract === "string" ? options.contract : undefined };
    },
    argumentsOf: (payload) => viewOf(payload as Payload),
  };
}

function readMessage(options: Fields, place: Where): Subject | undefined {
  const methods = readTexts(options.method, "method");
  const isCall = methods !== undefined || options.contract !== undefined;
  const named = readTypeUrls(options.type, "type") ?? (isCall ? [EXECUTE_CONTRACT] : undefined);
  if (isCall && named?.join() !== EXECUTE_CONTRACT) {
    throw new SluiceError(`"contract" and "method" select ${EXECUTE_CONTRACT}, so "type" cannot be another.`);
  }
  if (options.raw !== undefined && typeof options.raw !== "boolean") {
    throw new SluiceError(`"raw" must be true or false, not ${show(options.raw)}.`);
  }
  const takesRaw = options.raw ?? named === undefined;
  const where = readWhere(options.where, MAX_PATTERN_DEPTH);
  for (const type of named ?? []) {
    const codec = everyChain(place)
      .map((chain) => codecsOf(chain).find(type))
      .find((found) => found !== undefined);
    if (codec === undefined && (!takesRaw || where !== undefined)) {
      throw new SluiceError(`There is no message ${show(type)}.`, {
        hint: `If it is the chain's own, list its .proto under "proto" in the config, or take its bytes with "raw: true" and no "where".`,
      });
    }
    if (codec !== undefined) readOptions(where, `"where" of ${shortName(type)}`, codec.fields);
  }
  // A type that only another chain's files define is that chain's.
  const messageTypes = named?.filter((type) => takesRaw || codecsOf(place.chain).find(type) !== undefined);
  if (messageTypes?.length === 0) return undefined;
  const success = readSuccess(options.success);
  const name = (methods ?? messageTypes?.map(shortName))?.join("|") ?? "message";
  return { name, selects: { kind: "message", messageTypes, methods, where, success, takesRaw } };
}

const onEvent = method(["type", "where", "messageType", "contract", "success"], (options) => {
  const eventTypes = readTexts(options.type, "type");
  const messageTypes = readTypeUrls(options.messageType, "messageType");
  // The events that a failed transaction leaves, such as its fee's, did happen.
  const [where, success] = [readWhere(options.where, 0), readSuccess(options.success ?? "any")];
  return {
    name: eventTypes?.join("|") ?? "event",
    selects: { kind: "event", eventTypes, messageTypes, where, success },
  };
});

export const methods: Readonly<Record<string, CosmosMethod>> = {
  onBlock: method(["endBlock", "interval"], (options, { chain }) => ({
    name: "block",
    selects: { kind: "block", blocks: readSchedule(options, chain) },
  })),
  onTransaction: method(["messageType", "success"], ({ messageType, success }) => ({
    name: "transaction",
    selects: {
      kind: "transaction",
      messageTypes: readTypeUrls(messageType, "messageType"),
      success: readSuccess(success),
    },
  })),
  onMessage: method(["type", "where", "contract", "method", "success", "raw"], readMessage),
  onEvent,
  contractRegister: { ...onEvent, registers: true },
};

import { type AbiEvent, parseAbi } from "abitype";
import { messageOf } from "../../../runtime/model/errors.js";
import type { AbiEntry } from "../../../runtime/model/evm.js";
import { isIdentifier } from "../names.js";
import { lineAt, type Problems } from "../problems.js";
import { checkEvent, isRecord } from "./check-event.js";
import { parseSignature } from "./parse-signature.js";

export type AbiFile = {
  readonly name: string;
  readonly entries: readonly AbiEntry[];
  readonly eventNames: readonly string[];
  /** Undefined if there is none. Only events that are asked for are checked: a flaw in another harms nobody. */
  eventsNamed(name: string): AbiEvent[] | undefined;
};

/** Where compilers and explorers put the ABI: Hardhat and Foundry, solc's metadata, Etherscan's answer. */
const WRAPPERS = ["abi", "output", "result"];

export function readAbiFile(text: string, file: string, problems: Problems): AbiFile | undefined {
  let entries: unknown[] | undefined;
  try {
    entries = text.trim() === "" ? undefined : unwrap(JSON.parse(text), 0);
  } catch (error) {
    const hint = "Look for a missing or extra comma, a comment, or quotes that are not double ones.";
    problems.error(
      { file, line: lineAt(text, syntaxErrorOffset(text, messageOf(error))) },
      "This is not valid JSON.",
      hint,
    );
    return undefined;
  }
  if (entries === undefined) {
    problems.error(
      { file, line: 1 },
      "This file holds no ABI.",
      'It must be a list, or an artifact with one under "abi".',
    );
    return undefined;
  }
  const events = entries.flatMap((entry) => {
    const name = eventName(entry);
    return name === undefined ? [] : [{ name, entry }];
  });
  return {
    name: file,
    entries: asJsonAbi(entries),
    eventNames: events.map(({ name }) => name).filter(isIdentifier),
    eventsNamed(name) {
      const named = events.filter((event) => event.name === name);
      if (named.length === 0) return undefined;
      const place = {
        file,
        line: lineAt(text, Math.max(text.indexOf(`"${name}"`), text.indexOf(`event ${name}(`), 0)),
      };
      const check = (entry: unknown): AbiEvent => checkEvent(typeof entry === "string" ? parseSignature(entry) : entry);
      return named.flatMap(({ entry }) => problems.attempt(() => check(entry), place) ?? []);
    },
  };
}

function unwrap(json: unknown, depth: number): unknown[] | undefined {
  if (Array.isArray(json)) return json;
  if (depth > WRAPPERS.length) return undefined;
  if (typeof json === "string" && json.startsWith("[")) return unwrap(JSON.parse(json), depth + 1);
  if (!isRecord(json)) return undefined;
  const key = WRAPPERS.find((wrapper) => wrapper in json);
  return key === undefined ? undefined : unwrap(json[key], depth + 1);
}

/** A signature that cannot be parsed is left out: it matters only if it is an event that the config asks for. */
function asJsonAbi(entries: readonly unknown[]): AbiEntry[] {
  const structs = entries.filter((entry): entry is string => typeof entry === "string" && entry.startsWith("struct "));
  return entries.flatMap((entry): AbiEntry[] => {
    if (typeof entry !== "string") return isRecord(entry) ? [entry] : [];
    try {
      return [...parseAbi([entry, ...structs])];
    } catch {
      return [];
    }
  });
}

function eventName(entry: unknown): string | undefined {
  if (typeof entry === "string") return /^\s*event\s+([\w$]+)/.exec(entry)?.[1];
  return isRecord(entry) && entry.type === "event" && typeof entry.name === "string" ? entry.name : undefined;
}

/** V8 gives either a position, or the text from ten characters before the mistake. */
function syntaxErrorOffset(text: string, message: string): number {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  if (message.includes("end of JSON")) return text.trimEnd().length;
  const excerpt = /, \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message)?.[1];
  return excerpt === undefined ? 0 : text.indexOf(excerpt) + 10;
}

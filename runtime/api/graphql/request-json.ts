import { ApiError } from "../api-error.js";
import { MAX_NESTING } from "../limits.js";

/** A number as it was written. `JSON.parse` would round a uint256. */
export class ExactNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** Objects are maps, so that `__proto__` is a key like any other. */
export type Json = null | boolean | string | ExactNumber | Json[] | Map<string, Json>;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS = [
  ["true", true],
  ["false", false],
  ["null", null],
] as const;

/** For text from anyone: unlike `JSON.parse`, it bounds the nesting and keeps the order of keys. */
export function parseJson(text: string): Json {
  return new JsonReader(text).document();
}

export function printJson(value: Json): string {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(printJson).join(",")}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, part]) => `${JSON.stringify(key)}:${printJson(part)}`).join(",")}}`;
}

/** The value's kind, in the words of Hasura's `parse-failed` messages. */
export function jsonKind(value: Json): string {
  if (value === null) return "Null";
  if (typeof value === "boolean") return "Boolean";
  if (typeof value === "string") return "String";
  if (value instanceof ExactNumber) return "Number";
  return Array.isArray(value) ? "Array" : "Object";
}

class JsonReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  document(): Json {
    const value = this.#value(0);
    if (this.#peek() !== undefined) throw this.#malformed();
    return value;
  }

  #value(depth: number): Json {
    if (depth > MAX_NESTING) throw new ApiError("parse-failed", `the JSON is nested more than ${MAX_NESTING} deep`);
    if (this.#peek() === '"') return this.#string();
    if (this.#take("[")) {
      const items: Json[] = [];
      if (this.#take("]")) return items;
      do items.push(this.#value(depth + 1));
      while (this.#take(","));
      this.#expect("]");
      return items;
    }
    if (this.#take("{")) {
      const entries = new Map<string, Json>();
      if (this.#take("}")) return entries;
      do {
        const key = this.#string();
        this.#expect(":");
        entries.set(key, this.#value(depth + 1));
      } while (this.#take(","));
      this.#expect("}");
      return entries;
    }
    return this.#atom();
  }

  #atom(): Json {
    for (const [word, value] of WORDS) {
      if (!this.#text.startsWith(word, this.#at)) continue;
      this.#at += word.length;
      return value;
    }
    NUMBER.lastIndex = this.#at;
    const digits = NUMBER.exec(this.#text)?.[0];
    if (digits === undefined) throw this.#malformed();
    this.#at += digits.length;
    return new ExactNumber(digits);
  }

  #string(): string {
    if (this.#peek() !== '"') throw this.#malformed();
    const text = this.#text;
    let end = this.#at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    try {
      const value: string = JSON.parse(text.slice(this.#at, end + 1));
      this.#at = end + 1;
      return value;
    } catch {
      throw this.#malformed();
    }
  }

  /** The next character that is not white space. */
  #peek(): string | undefined {
    for (; ; this.#at++) {
      const next = this.#text[this.#at];
      if (next !== " " && next !== "\n" && next !== "\r" && next !== "\t") return next;
    }
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #expect(character: string): void {
    if (!this.#take(character)) throw this.#malformed();
  }

  #malformed(): ApiError {
    const cause = this.#at < this.#text.length ? `unexpected input at character ${this.#at}` : "not enough input";
    return new ApiError("parse-failed", `not valid JSON: ${cause}`);
  }
}

import { upperFirst } from "../project/names.js";

/** PostgreSQL's limit. */
const MAX_LENGTH = 63;

/** The nearest name that GraphQL, PostgreSQL and JavaScript all take. Empty if nothing of the text is left. */
export function safeName(text: string): string {
  const words = text.normalize("NFKD").replace(/\p{M}/gu, "").match(/\w+/g) ?? [];
  return words
    .join("_")
    .replace(/^_+|^(?=\d)/, "_")
    .replace(/^_$/, "");
}

/** A safe name that starts with a capital, or else with `fallback`. */
export function typeName(text: string, fallback: string): string {
  const name = upperFirst(safeName(text).replace(/^_/, ""));
  return /^[A-Z]/.test(name) ? name : fallback + name;
}

/** Gives each name it is asked for, cut to length, with a number added if it is taken in either case of its initial. */
export function uniqueNames(taken: readonly string[] = []): (name: string) => string {
  const used = new Set(taken.map(upperFirst));
  return (wanted) => {
    let name = wanted.slice(0, MAX_LENGTH);
    for (let count = 2; used.has(upperFirst(name)); count++) {
      name = `${wanted.slice(0, MAX_LENGTH - `_${count}`.length)}_${count}`;
    }
    used.add(upperFirst(name));
    return name;
  };
}

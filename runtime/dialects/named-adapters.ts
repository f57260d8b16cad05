/**
 * The dialects of Sluice 0.1.0, each with its name under `internal`. Its packages use these names, and its projects may
 * resolve nothing but "envio" itself. The list is closed: a new dialect has neither.
 */
// eslint-disable-next-line no-restricted-syntax -- the closed list
const NAMES = { v0: "v0", v1: "v1", v2: "v2", "v3-alpha": "alpha" };

export const namedAdapters: ReadonlyMap<string, string> = new Map(Object.entries(NAMES));

const STEP = /\.?(?:([\p{L}_][\p{L}\p{N}_-]*)|\[(?:(\d+)|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)')\])/uy;

/** The keys and indexes of a path such as `$.a[0]["b c"]`. Undefined if it is empty or malformed. */
export function parseJsonPath(path: string): string[] | undefined {
  if (path === "") return undefined;
  const steps: string[] = [];
  STEP.lastIndex = path.startsWith("$") ? 1 : 0;
  while (STEP.lastIndex < path.length) {
    const match = STEP.exec(path);
    if (match === null) return undefined;
    const [, name, index, doubleQuoted, singleQuoted = ""] = match;
    const step = name ?? index ?? unescape(doubleQuoted ?? singleQuoted);
    if (step === undefined) return undefined;
    steps.push(step);
  }
  return steps;
}

/** Quoted keys have JSON's escapes, and `\'`. */
function unescape(quoted: string): string | undefined {
  const json = quoted.replace(/\\.|"/g, (part) => (part === "\\'" ? "'" : part === '"' ? '\\"' : part));
  try {
    return JSON.parse(`"${json}"`);
  } catch {
    return undefined;
  }
}

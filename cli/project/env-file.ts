const ASSIGNMENT = /[^\S\n]*(?:export[^\S\n]+)?([A-Za-z_][\w.-]*)[^\S\n]*(?:=|:(?=\s))[^\S\n]*/y;
const QUOTED = /(?:"((?:\\.|[^"\\])*)"|'([^']*)'|`([^`]*)`)[^\S\n]*(?:#.*)?(?=\n|$)/y;

export type EnvFile = {
  readonly variables: Readonly<Record<string, string>>;
  /** Lines that are neither a comment nor an assignment. */
  readonly skippedLines: readonly number[];
};

/** Node's `util.parseEnv` would do, but on Node 20 a line with no `=` silently swallows the next variable. */
export function parseEnvFile(text: string): EnvFile {
  const variables = new Map<string, string>();
  const skippedLines: number[] = [];
  for (let start = 0, line = 1; start < text.length;) {
    let end = text.indexOf("\n", start);
    if (end === -1) end = text.length;
    ASSIGNMENT.lastIndex = start;
    const name = ASSIGNMENT.exec(text)?.[1];
    if (name === undefined) {
      if (/^\s*[^\s#]/.test(text.slice(start, end))) skippedLines.push(line);
    } else {
      const rest = text.slice(ASSIGNMENT.lastIndex, end);
      QUOTED.lastIndex = ASSIGNMENT.lastIndex;
      const quoted = QUOTED.exec(text);
      if (quoted) end = QUOTED.lastIndex;
      variables.set(name, quoted ? unquote(quoted) : rest.replace(/(^|\s)#.*/, "").trim());
    }
    line += text.slice(start, end).split("\n").length;
    start = end + 1;
  }
  return { variables: Object.fromEntries(variables), skippedLines };
}

function unquote([, double, single, backtick]: RegExpExecArray): string {
  return double?.replaceAll("\\n", "\n").replaceAll('\\"', '"') ?? single ?? backtick ?? "";
}

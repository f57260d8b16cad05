import type { Scenario } from "./scenario.js";

type Path = readonly (string | number)[];

/** What a scenario cannot do without. */
const REQUIRED = new Set<string | number | undefined>(
  `seed limits addresses handlers chains database steps contract event values id history depth mostLogs mostSeconds
  endpoint others below says kind chain blocks drop from afterMs`.split(/\s+/),
);
/** Numbers that stay valid when they are lowered, and how far. */
const LEAST: Readonly<Record<string, number>> = { history: 1, blocks: 1, drop: 1, mostLogs: 1 };

/** Takes away one thing at a time, for as long as the scenario still fails without it. */
export async function shrink(failing: Scenario, fails: (scenario: Scenario) => Promise<boolean>): Promise<Scenario> {
  let smallest = failing;
  for (let before: Scenario | undefined; before !== smallest;) {
    before = smallest;
    for (let place = 0; ;) {
      const candidate = simplifications(smallest)[place];
      if (candidate === undefined) break;
      if (await fails(candidate)) smallest = candidate;
      else place++;
    }
  }
  return smallest;
}

/** Large parts come first. */
function simplifications(scenario: Scenario): Scenario[] {
  const edits: { path: Path; value: unknown }[] = [];
  const queue: { path: Path; value: unknown }[] = [{ path: [], value: scenario }];
  for (const { path, value } of queue) {
    const key = path.at(-1);
    if (key !== undefined && !REQUIRED.has(key)) edits.push({ path, value: undefined });
    if (typeof value === "number" && value > (LEAST[key ?? ""] ?? Infinity)) edits.push({ path, value: value >> 1 });
    if (typeof value !== "object" || value === null) continue;
    for (const [name, part] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      queue.push({ path: [...path, name], value: part });
    }
  }
  return edits.map(({ path, value }) => replaced(scenario, path, value) as Scenario).filter(isValid);
}

function replaced(whole: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const entries = Object.entries(whole as object)
    .map(([name, part]) => [name, name === String(key) ? replaced(part, rest, value) : part])
    .filter(([, part]) => part !== undefined);
  return Array.isArray(whole) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

function isValid({ chains }: Scenario): boolean {
  return (
    chains.length > 0 &&
    chains.every(({ history, others }) => others.every(({ pruned }) => (pruned?.below ?? 0) < history))
  );
}

import type { z } from "zod";
import { closest, suggest } from "../suggest.js";
import type { ConfigNode, Path } from "./config-node.js";
import { configShape, type Config } from "./config-shape.js";

type Issue = z.core.$ZodIssue;

export type UnknownKey = {
  readonly key: string;
  readonly node: ConfigNode;
  readonly hint: string | undefined;
  /** The absent key that it is likely a slip for. */
  readonly meant: ConfigNode | undefined;
};

/** Values for required keys that are wrong or absent, so that the rest of their group is still checked. */
const standIns = new Map([
  ["name", "Unnamed"],
  ["id", String(Number.MAX_SAFE_INTEGER)],
  ["start_block", "0"],
  ["url", ""],
  ["call", ""],
]);

/** Removing a bad value can expose another mistake in its parent, but no more often than the shape is deep. */
const MAX_ROUNDS = 8;

/**
 * Reports each value of the wrong kind, takes it out and checks again, so that the caller gets a config in which to
 * look for further mistakes. Unknown keys are left to the caller: what they mean depends on the dialect.
 */
export function checkShape(root: ConfigNode): Checked<Config> | undefined {
  return checkAgainst(configShape, root);
}

type Checked<Value> = { config: Value; unknownKeys: UnknownKey[] };

export function checkAgainst<Value>(shape: z.ZodType<Value>, root: ConfigNode): Checked<Value> | undefined {
  const unknownKeys: UnknownKey[] = [];
  for (let round = 0; round < MAX_ROUNDS && root.value instanceof Map; round++) {
    const result = shape.safeParse(root.toData(), { jitless: true });
    if (result.success) return { config: result.data, unknownKeys };
    const issues = result.error.issues.flatMap((issue) => flatten(issue, []));
    for (const issue of issues) {
      if (issue.code === "unrecognized_keys") unknownKeys.push(...takeUnknownKeys(root.get(...issue.path), issue));
    }
    const wrong = issues.filter(({ code }) => code !== "unrecognized_keys");
    const located = wrong.map((issue) => ({ issue, node: root.get(...issue.path) }));
    for (const { issue, node } of located) report(issue, node, unknownKeys);
    for (const { issue, node } of located) node.value = standIns.get(String(issue.path.at(-1)));
  }
  root.error("This is not a config.", 'A config is a group of keys, with at least "name" and "networks" or "chains".');
  return undefined;
}

/** Of a union's branches, only the one for the value's own kind (text, list or group) has anything useful to say. */
function flatten(issue: Issue, parent: Path): Issue[] {
  const path = [...parent, ...issue.path];
  if (issue.code !== "invalid_union") return [{ ...issue, path }];
  const branches = issue.errors.map((branch) => branch.flatMap((inner) => flatten(inner, path)));
  const isOtherKind = (inner: Issue): boolean => inner.code === "invalid_type" && inner.path.length === path.length;
  return branches.find((branch) => !branch.some(isOtherKind)) ?? branches[0] ?? [];
}

function takeUnknownKeys(parent: ConfigNode, issue: z.core.$ZodIssueUnrecognizedKeys): UnknownKey[] {
  const known = issue.message.split(" ");
  return issue.keys.map((key) => {
    const node = parent.get(key);
    node.value = undefined;
    const match = closest(key, known) ?? known.find((name) => key.length > 2 && name.startsWith(key));
    const meant = match !== undefined && parent.get(match).value === undefined ? parent.get(match) : undefined;
    // A group that came out of a variable is all secret, its keys too.
    return {
      key: parent.interpolated ? parent.written : key,
      node,
      meant,
      hint: suggest(match ?? key, known, "The keys here are"),
    };
  });
}

export function reportUnknownKey({ key, node, hint, meant }: UnknownKey): void {
  node.error(`${describeKey(key)} is not a key here.`, hint);
  if (meant) meant.faulty = true;
}

export function describeKey(key: string): string {
  return /^[\w .$-]{0,60}$/.test(key) ? `"${key}"` : "This";
}

function report(issue: Issue, node: ConfigNode, unknownKeys: readonly UnknownKey[]): void {
  const key = String(issue.path.findLast((part) => typeof part === "string"));
  const subject = typeof issue.path.at(-1) === "number" ? `An item of ${key}` : key;
  if (node.value === undefined) {
    const slip = unknownKeys.find(({ meant }) => meant === node);
    if (slip) reportUnknownKey(slip);
    else node.error(`${key} is missing.`, `It must be ${issue.message}.`);
  } else if (issue.code === "invalid_value") {
    node.error(`${subject} cannot be ${node.quoted}.`, suggest(node.written, issue.values.map(String), "It can be"));
  } else {
    // A header written in the wrong form may still hold a secret.
    const found = issue.path.includes("headers") ? "" : `, not ${node.quoted}`;
    node.error(`${subject} must be ${issue.message}${found}.`, hintFor(key, node));
  }
}

function hintFor(key: string, { written, interpolated }: ConfigNode): string | undefined {
  if (interpolated) return "Check the variable's value.";
  if (/\p{Cf}/u.test(written)) return "It has an invisible character, as copied text may. Type it again.";
  if (/^[“”„‘’]/.test(written)) return "Use straight quotes, or none.";
  if (key === "events" && /^\w+(\(.*\))?$/.test(written)) return 'Start each item with "- event: ".';
  if (key === "address" && /^0x[\da-f]*$/i.test(written)) return `It has ${written.length - 2} digits.`;
  if (key === "address" && /^[\da-f]{40}$/i.test(written)) return "Put 0x before it.";
  return /^\d{1,3}([,.' ]\d{3})+$/.test(written) ? `Write ${written.replace(/\D/g, "_")}.` : undefined;
}

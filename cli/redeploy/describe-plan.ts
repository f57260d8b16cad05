import { asText } from "../as-text.js";
import type { Needs, Plan } from "./make-plan.js";

const HEADINGS = { rebuild: "Needs a rebuild", choice: "Handlers", "in-place": "In place" } as const;

const VERDICTS: Readonly<Record<Needs, string>> = {
  nothing: "Nothing to do: the stored tables are this project's.",
  "in-place": "envio start makes these changes, and keeps the rows.",
  choice: "Choose: envio start applies the new handlers from here on, and envio start --redeploy to every block.",
  rebuild: "envio start --redeploy builds the new version beside the live one.",
};

export function describePlan({ needs, changes, dependents, notes, versions }: Plan): string {
  if (versions.length === 0) return "Nothing is stored yet. envio start creates the tables.";
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [[`${heading}:`, ...lines.map((line) => `  ${asText(line)}`)].join("\n")];
  const stored = versions.map(({ slot, schema, since, chains, isThisProject }) => {
    const blocks = chains.map(({ chainId, block }) => `chain ${chainId} at block ${block}`).join(", ");
    return `${slot} since ${since} in "${schema}": ${blocks}${isThisProject ? " (this project)" : ""}`;
  });
  const isReplaced = versions.find(({ isThisProject }) => isThisProject)?.slot === "previous";
  return [
    ...section("Versions", stored),
    ...Object.entries(HEADINGS).flatMap(([kind, heading]) =>
      section(
        heading,
        changes.flatMap((change) => (change.needs === kind ? change.text : [])),
      ),
    ),
    ...section("Yours, and kept by a redeploy", dependents.kept),
    ...section("Yours, and in the way of a redeploy", dependents.obstacles),
    ...section("Notes", notes),
    isReplaced ? "envio start goes on with the previous version, which is not served." : VERDICTS[needs],
  ].join("\n\n");
}

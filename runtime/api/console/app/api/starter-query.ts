import type { ProjectOutline } from "../../project-outline.js";

const MAX_ENTITIES = 3;
const MAX_COLUMNS = 8;

/** The first rows of the first few entities, and each chain's progress, which is there even before any row is. */
export function starterQuery({ tables }: ProjectOutline): string {
  const entities = tables.filter(({ group }) => group === "entity").slice(0, MAX_ENTITIES);
  const root = (head: string, fields: readonly string[]): string =>
    `  ${head} {\n${fields.map((field) => `    ${field}\n`).join("")}  }\n`;
  const roots = [
    ...entities.map(({ name, columns }) =>
      root(
        `${name}(limit: 5)`,
        columns.slice(0, MAX_COLUMNS).map((column) => column.name),
      ),
    ),
    root("_meta", ["chainId", "progressBlock", "isReady"]),
  ];
  return `# Ctrl+Enter runs the query.\n# Ctrl+Space suggests fields.\nquery FirstRows {\n${roots.join("")}}\n`;
}

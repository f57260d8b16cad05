import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { isEcosystemChain } from "../../runtime/model/ecosystem.js";
import type { Project } from "../../runtime/model/project.js";
import type { HandlerCode } from "../../runtime/store/deployment.js";
import { projectInputs } from "../dev/project-inputs.js";
import { isFile } from "../project/files.js";

/** What an event has in one dialect or another, besides the names that its config gives. */
const EVENT_KEYS = `contractName eventName chainId srcAddress logIndex params block transaction number timestamp hash
  blockNumber blockTimestamp blockHash transactionHash transactionIndex txOrigin txTo
  callName from to value result success callIndex depth`;

/** Ways to get objects whose keys stand nowhere in the project, such as a token's metadata. */
const OUTSIDE_DATA = /\b(effect|client|fetch|JSON\.parse)\b/;

/** The project's generated code must be up to date. */
export async function readHandlerCode(project: Project): Promise<HandlerCode> {
  const { root, config, schema, abis } = project.paths;
  const modules = (await projectInputs(project))
    .filter((file) => isFile(file) && ![config, schema, ...abis].includes(file))
    // A checkout on Windows is the same code.
    .map((file) => ({
      path: relative(root, file).replaceAll("\\", "/"),
      text: readFileSync(file, "utf8").replaceAll("\r\n", "\n"),
    }));
  const hash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 16);
  return {
    files: Object.fromEntries(modules.map(({ path, text }) => [path, hash(text)])),
    unusedProperties: unusedProperties(project, modules),
  };
}

/** A handler sets a field by naming it, or by spreading something of the event that has its name. */
function unusedProperties({ schema, contracts, chains }: Project, modules: readonly { text: string }[]): string[] {
  // Only the chain knows what the events of other ecosystems hold.
  if (chains.some(isEcosystemChain) || modules.some(({ text }) => OUTSIDE_DATA.test(text))) return [];
  const configured = stringsIn(contracts.map(({ triggers, calls }) => [triggers, calls]));
  const texts = [EVENT_KEYS, configured.join(" "), ...modules.map(({ text }) => text)];
  const nullable = schema.entities.flatMap(({ fields }) => fields.filter((field) => field.nullable));
  return [...new Set(nullable.map(({ property }) => property))].filter((property) => {
    const word = new RegExp(`\\b${property}\\b`);
    return !texts.some((text) => word.test(text));
  });
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

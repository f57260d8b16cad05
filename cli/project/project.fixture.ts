import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ErrorList } from "../../runtime/model/errors.js";
import { tempFolder } from "../../scenarios/support/folders.js";
import { loadProject } from "./load-project.js";

export const ADDRESS = "0xBC4CA0EdA7647A8aB7C2061c2E118A18a936f13D";

export const CONFIG = `name: tokens
networks:
  - id: 1
    start_block: 1000000
    contracts:
      - name: Token
        address: "${ADDRESS}"
        abi_file_path: abis/token.json
        handler: src/handlers.ts
        events:
          - event: Transfer
`;

export const SCHEMA = `type Account {
  id: ID!
  Balance: BigInt!
  approvals: [Approval!]! @derivedFrom(field: "owner")
}

type Approval {
  id: ID!
  owner: Account!
}
`;

export const TRANSFER = {
  type: "event",
  name: "Transfer",
  inputs: [
    { name: "From", type: "address", indexed: true },
    { name: "", type: "uint256", indexed: false },
  ],
};

export const FILES = {
  "config.yaml": CONFIG,
  "schema.graphql": SCHEMA,
  "abis/token.json": JSON.stringify([TRANSFER], null, 2),
};

export type Files = Record<string, string | Buffer>;

/** The sample project, with these files added or replaced. */
export function writeProject(files: Files = {}, folder = tempFolder()) {
  for (const [path, content] of Object.entries({ ...FILES, ...files })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function load(files: Files = {}, env = {}) {
  return loadProject({ directory: writeProject(files) }, env);
}

/** The sample config with one piece replaced. */
export function edit(from: string, to: string) {
  if (!CONFIG.includes(from)) throw new Error(`The sample config has no ${from}`);
  return { "config.yaml": CONFIG.replace(from, () => to) };
}

/** The sample config with more keys on its chain, from line 5. */
export function onChain(keys: string) {
  return edit("    contracts:", `${keys.replace(/^/gm, "    ")}\n    contracts:`);
}

/** Each mistake as the terminal shows it. */
export function mistakesOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof ErrorList) return error.errors.map((each) => each.describe());
    throw error;
  }
  return [];
}

export function mistakes(files: Files, env = {}) {
  return mistakesOf(() => load(files, env));
}

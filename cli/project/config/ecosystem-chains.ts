import { z } from "zod";
import type { Chain } from "../../../runtime/model/project.js";
import { CONFIG_MODULES, loadEcosystemConfig } from "../ecosystems.js";
import { resolvePath } from "../files.js";
import { isIdentifier, upperFirst } from "../names.js";
import type { Problems } from "../problems.js";
import { checkAgainst, reportUnknownKey } from "./check-shape.js";
import type { ConfigContext } from "./config-context.js";
import { ConfigNode } from "./config-node.js";
import { type ChainConfig, contractEntries, type Located, shapes } from "./config-shape.js";
import { readEndpoints } from "./read-endpoints.js";

/** What a chain of any ecosystem has. */
const SHARED_KEYS = ["id", "ecosystem", "start_block", "end_block", "rpc", "max_reorg_depth", "block_lag", "skip"];

const handlerKey = shapes.optional(shapes.path, "The module that registers the chain's handlers.");

/** For editors. */
export function ecosystemChainShape(name: string): z.ZodType {
  const shared = Object.entries(shapes.chain.shape).filter(([key]) => SHARED_KEYS.includes(key));
  return shapes.group({ ...Object.fromEntries(shared), handler: handlerKey, ...loadEcosystemConfig(name).keys });
}

type OwnPart = Pick<Chain, "contracts" | "source" | "reorgDepth">;

/** The chains of a config that are not EVM. */
export class EcosystemChains {
  /** The files that they name. */
  readonly files = new Set<string>();
  readonly #root: string;
  readonly #taken = new Map<ConfigNode, { readonly name: string; readonly node: ConfigNode }>();

  /** Takes each one's own keys out of the config, which leaves the keys that all chains have. */
  constructor(config: ConfigNode, root: string, problems: Problems) {
    this.#root = root;
    const lists = config.value instanceof Map ? [config.get("chains").value, config.get("networks").value] : [];
    for (const chain of lists.flatMap((list) => (Array.isArray(list) ? list : []))) {
      const keys = chain.value;
      if (!(keys instanceof Map)) continue;
      const name = chain.get("ecosystem").value ?? config.get("ecosystem").value;
      if (typeof name !== "string" || !Object.hasOwn(CONFIG_MODULES, name)) continue;
      const own = new Map([...keys].filter(([key]) => !SHARED_KEYS.includes(key)));
      for (const key of own.keys()) keys.delete(key);
      this.#taken.set(chain, { name, node: new ConfigNode(chain.place, problems, own) });
    }
  }

  /** Undefined for an EVM chain. */
  read(chain: Located<ChainConfig>, context: ConfigContext): OwnPart | undefined {
    const taken = this.#taken.get(chain.node);
    if (taken === undefined) return undefined;
    const { name, node } = taken;
    const { config, rules, folder } = context;
    if (!rules.knowsPerChain) {
      const hint = 'List the chains under "chains", and register handlers through `indexer` from "envio".';
      chain.node.get("id").error(`A chain of the ecosystem ${name} needs the v3 handler API.`, hint);
    }
    if (config.raw_events) context.node.get("raw_events").warn("raw_events holds the events of EVM chains only.");

    const ecosystem = loadEcosystemConfig(name);
    const shared = Object.fromEntries(SHARED_KEYS.map((key) => [key, z.unknown().optional()]));
    const checked = checkAgainst(shapes.group({ ...shared, handler: handlerKey, ...ecosystem.keys }), node);
    for (const unknown of checked?.unknownKeys ?? []) reportUnknownKey(unknown);
    const entry: Record<string, unknown> = checked?.config ?? {};
    const fileOf = (written: string): string => {
      this.files.add(resolvePath(folder, written));
      return resolvePath(folder, written);
    };
    const ownContext = { ...context, chainId: chain.entry.id, root: this.#root, fileOf };
    const { contracts, ...settings } = ecosystem.read(entry, node, ownContext);

    const evmNames = contractEntries(config, context.node).map((contract) => upperFirst(contract.entry.name));
    contracts.forEach(({ contract, startBlock }, index) => {
      const at = node.get("contracts", index, "name");
      const subject = `Contract ${JSON.stringify(contract)}`;
      if (!isIdentifier(contract)) at.error(`${subject} needs a name of letters, digits and _.`);
      if (evmNames.includes(upperFirst(contract))) at.error(`${subject} is an EVM contract too.`, "Rename one.");
      if (contracts.findIndex((one) => one.contract === contract) < index) {
        at.error(`${subject} is on this chain twice.`, "List all its addresses in one entry.");
      }
      if (startBlock !== undefined && startBlock < Number(chain.entry.start_block)) {
        at.error(`${subject} starts before its chain.`, "Lower the chain's start_block, or remove the contract's.");
      }
    });
    const handler = typeof entry.handler === "string" ? resolvePath(folder, entry.handler) : undefined;
    const endpoints = readEndpoints(chain, context, ecosystem.sockets);
    return {
      contracts,
      ...(ecosystem.isFinal && { reorgDepth: chain.entry.max_reorg_depth ?? 0 }),
      source: { kind: "ecosystem", ecosystem: name, root: this.#root, handler, ...endpoints, ...settings },
    };
  }
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProject } from "../../cli/project/load-project.js";
import { api } from "../../runtime/dialects/v3/ecosystems/substrate/api.js";
import { addressSet } from "../../runtime/engine/feed/address-book.js";
import { systemClock } from "../../runtime/model/clock.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { createSource } from "../../runtime/sources/create-source.js";
import { call, SyntheticChain } from "../../runtime/testing/substrate/synthetic-chain.js";
import { runEnvio } from "../support/envio.js";
import { repositoryRoot, tempFolder } from "../support/folders.js";
import { type RuntimeOptions, syntheticRuntime } from "./synthetic-runtime.js";

export const templateFile = (path: string) => readFileSync(join(repositoryRoot, "templates", path), "utf8");

/** An entry of `chains`, with the id 7 unless `keys` has another. */
export const chainEntry = (keys: object) => JSON.stringify({ id: 7, ecosystem: "substrate", start_block: 1, ...keys });

export const configOf = (keys: object, top = "") => `name: test\n${top}chains:\n  - ${chainEntry(keys)}\n`;

/**
 * A made-up chain on loopback, with `files` that hold its metadata for the chain id 7.
 *
 * @example
 * const { chain, files, transfer, alice, bob } = await startTestChain();
 * chain.addBlock({ extrinsics: [transfer(alice, bob, 5n)] });
 * // In the config: chainEntry({ rpc: chain.node.url }). In the end: await chain.node.stop().
 */
export async function startTestChain(options: RuntimeOptions = {}) {
  const runtime = syntheticRuntime(options);
  const chain = await SyntheticChain.start(runtime);
  const size = options.extras?.includes("frontier") ? 20 : 32;
  const [alice, bob, carol] = ["alice", "bob", "carol"].map((name) => chain.account(name, size));
  const transfer = (from: string, to: string, amount: bigint) => ({
    signer: from,
    call: call("Balances.transfer_keep_alive", { dest: size === 20 ? to : { type: "Id", value: to }, value: amount }),
    events: [{ name: "Balances.Transfer", params: { from, to, amount } }],
  });
  return {
    chain,
    runtime,
    files: { "metadata/7/synthetic-1.json": JSON.stringify(runtime) },
    alice,
    bob,
    carol,
    transfer,
  };
}

/** The output of a command that must succeed. */
export async function succeed(...args: Parameters<typeof runEnvio>): Promise<string> {
  const { code, output } = await runEnvio(...args);
  if (code !== 0) throw new Error(output);
  return output;
}

const open: { close(): Promise<void> }[] = [];

export const closeSources = () => Promise.all(open.splice(0).map((source) => source.close()));

/** The source of a project's first chain, asked as handlers would ask it, with no engine or database. */
export async function openSource(files: Record<string, string>) {
  const directory = tempFolder({ "schema.graphql": "type Row { id: ID! }", ...files });
  const { project } = loadProject({ directory }, {});
  const [chain] = project.chains;
  const warnings: string[] = [];
  const logger = { ...silentLogger, warn: (message: string) => warnings.push(message) };
  const source = await createSource(chain, { logger, clock: systemClock });
  open.push(source);
  const { signal } = new AbortController();

  /** The items of these handlers, from the start block to the head, or in a range. */
  async function items(handlers: [method: string, options: object][], range?: [number, number]) {
    const selection = handlers.map(([method, options], id) => {
      const {
        name,
        selects,
        contract = "",
        wildcard,
        filters,
        fromBlock = 0,
      } = api.methods[method].subscribe(options, { project, chain })!;
      const trigger = { kind: "ecosystem", name, selects };
      const listed = chain.contracts.find((one) => one.contract === contract)?.addresses ?? [];
      const addresses = addressSet(new Map(listed.map((address) => [address, 0])));
      return {
        subscription: { id, contract, trigger, wildcard: wildcard || contract === "", filters, fromBlock },
        addresses,
      };
    });
    const [first, toBlock] = range ?? [chain.startBlock, (await source.connect(signal)).number];
    const found = [];
    for (let fromBlock = first; fromBlock <= toBlock;) {
      const page = await source.read({ fromBlock, toBlock, finalBlock: toBlock, selection }, signal);
      if (page.kind === "moved") throw new Error(`The chain moved at block ${fromBlock}.`);
      found.push(...page.items);
      fromBlock = page.toBlock + 1;
    }
    return found;
  }

  return {
    source,
    signal,
    warnings,
    items,
    payloads: async (method: string, options = {}, range?: [number, number]) =>
      (await items([[method, options]], range)).map(({ payload }) => payload),
    /** `context.chain` at a block. */
    async readsAt(number: number) {
      const [block] = await source.blocks([number], signal);
      return api.chainContext!({ payload: { block } }, source.reader, chain);
    },
  };
}

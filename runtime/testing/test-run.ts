import { createRequire } from "node:module";
import { rulesOf } from "../dialects/catalog.js";
import type { Program } from "../engine/handler.js";
import { isEcosystemChain } from "../model/ecosystem.js";
import { SluiceError } from "../model/errors.js";
import { listNames } from "../model/names.js";
import type { Chain, Project } from "../model/project.js";
import { isFields, readOptions, show } from "../model/values.js";
import type * as sources from "../sources/create-source.js";
import { loadEcosystem } from "../sources/ecosystems.js";
import type { Source } from "../sources/source.js";
import { readBlockNumber } from "./block-number.js";
import { simulateBlocks } from "./evm/simulate-calls.js";
import { simulatedAddressReader, simulateEvents } from "./evm/simulate-events.js";
import { stubbedReader } from "./evm/stub-client.js";
import type { MemoryStore } from "./memory-store.js";
import { findLastBlock, giveUpWhenStalled } from "./real-range.js";
import { realTime } from "./real-time.js";
import { type ChainRange, unrestricted } from "./run-engine.js";
import { simulateEcosystem } from "./simulate-ecosystem.js";
import { simulatedSource } from "./simulated-source.js";
import { testLogger } from "./test-logger.js";

/** One chain's part of a call of `process`. */
export type ChainRequest = {
  readonly chain: Chain;
  readonly startBlock: number | undefined;
  readonly endBlock: number | undefined;
  readonly simulate: readonly unknown[] | undefined;
  readonly client: unknown;
};

export function readRequests(written: unknown, { chains: all }: Project): ChainRequest[] {
  const { chains } = readOptions(written, "The argument of process", ["chains"]);
  const ids = all.map(({ id }) => String(id));
  if (!isFields(chains) || Object.keys(chains).length === 0) {
    throw new SluiceError('process needs at least one chain in "chains".', {
      hint: `For example: process({ chains: { ${ids[0]}: { simulate: [...] } } }).`,
    });
  }
  return Object.entries(chains).map(([id, options]) => {
    const chain = all[ids.indexOf(id)];
    if (chain === undefined)
      throw new SluiceError(`The config has no chain ${id}.`, { hint: listNames("It has", ids) });
    const given = readOptions(options, `Chain ${id} in process`, ["startBlock", "endBlock", "simulate", "client"]);
    const { simulate, client } = given;
    if (client !== undefined && (simulate === undefined || isEcosystemChain(chain))) {
      throw new SluiceError(`Chain ${id} in process has "client", which goes only with "simulate" on an EVM chain.`);
    }
    if (simulate !== undefined && !Array.isArray(simulate)) {
      throw new SluiceError(`"simulate" of chain ${id} must be an array, not ${show(simulate)}.`);
    }
    const startBlock = readBlockNumber(given.startBlock, `"startBlock" of chain ${id}`);
    const endBlock = readBlockNumber(given.endBlock, `"endBlock" of chain ${id}`);
    if (startBlock !== undefined && endBlock !== undefined && endBlock < startBlock) {
      throw new SluiceError(`"endBlock" of chain ${id} is ${endBlock}, below its "startBlock" ${startBlock}.`);
    }
    return { chain, startBlock, endBlock, simulate, client };
  });
}

export type RunSetting = {
  readonly project: Project;
  readonly program: Program;
  readonly store: MemoryStore;
  /** By chain id, the last block that earlier calls have processed. */
  readonly progress: ReadonlyMap<number, number>;
};

/** Turns the requests of one call of `process` into ranges, and holds their sources until it is closed. */
export class TestRun {
  readonly #setting: RunSetting;
  readonly #controller = new AbortController();
  readonly #sources: Source[] = [];

  constructor(setting: RunSetting) {
    this.#setting = setting;
  }

  /** Aborts when a real chain does not answer. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  async rangeOf(request: ChainRequest): Promise<ChainRange> {
    const done = this.#setting.progress.get(request.chain.id);
    const fromBlock = request.startBlock ?? (done === undefined ? request.chain.startBlock : done + 1);
    if (request.simulate !== undefined) return this.#simulated(request, request.simulate, fromBlock);
    if (done !== undefined && Math.min(fromBlock, request.endBlock ?? Infinity) <= done) {
      throw new SluiceError(`Chain ${request.chain.id} has already been processed up to block ${done}.`, {
        hint: "Start above it, or make a new test indexer.",
      });
    }
    return this.#real(request, fromBlock);
  }

  async close(): Promise<void> {
    this.#controller.abort();
    await Promise.all(this.#sources.map((source) => source.close()));
  }

  #simulated(request: ChainRequest, written: readonly unknown[], next: number): ChainRange {
    const { chain, startBlock, endBlock, client } = request;
    const { project, program } = this.#setting;
    const firstBlock = Math.min(next, endBlock ?? Infinity);
    const appliesFilters = rulesOf(project.dialect).filtersSimulated;
    const simulated = isEcosystemChain(chain)
      ? simulateEcosystem(written, { project, chain, firstBlock })
      : simulateEvents(written, { project, chain, firstBlock, appliesFilters });
    const stray = simulated.find(
      ({ blockNumber }) => blockNumber < (startBlock ?? 0) || blockNumber > (endBlock ?? Infinity),
    );
    if (stray !== undefined) {
      const { contract, trigger, blockNumber } = stray;
      throw new SluiceError(
        `The simulated ${[contract, trigger].filter(Boolean).join(".") || "entry"} is in block ${blockNumber}, outside the range given for chain ${chain.id}.`,
      );
    }
    const fromBlock = Math.min(firstBlock, simulated[0]?.blockNumber ?? Infinity);
    const toBlock = endBlock ?? simulated.at(-1)?.blockNumber ?? fromBlock;
    const readAddress = isEcosystemChain(chain)
      ? (address: string): string => loadEcosystem(chain.source.ecosystem).canonicalAddress(address, chain)
      : simulatedAddressReader(chain);
    const handlers = program.handlersFor(chain.id).map(unrestricted);
    const blocks = simulateBlocks(written, handlers, { firstBlock, fromBlock, toBlock });
    const all = [...simulated, ...blocks].sort((a, b) => a.blockNumber - b.blockNumber);
    const reader = isEcosystemChain(chain) ? undefined : stubbedReader(client);
    return { chain, source: { ...simulatedSource(all, toBlock, readAddress), reader }, handlers, fromBlock, toBlock };
  }

  async #real({ chain, endBlock }: ChainRequest, fromBlock: number): Promise<ChainRange> {
    const { program, store } = this.#setting;
    if (endBlock !== undefined && endBlock < fromBlock) {
      throw new SluiceError(`"endBlock" of chain ${chain.id} is ${endBlock}, below its start block ${fromBlock}.`);
    }
    const { createSource }: typeof sources = createRequire(__filename)("../sources/create-source.js");
    const source = await createSource(chain, { logger: testLogger(), clock: realTime });
    this.#sources.push(source);
    void giveUpWhenStalled(source, this.#controller);
    const handlers = program.handlersFor(chain.id);
    const registrations = store.registrations.filter(({ chainId }) => chainId === chain.id);
    const toBlock = await findLastBlock(
      { chain, source, handlers, registrations },
      fromBlock,
      endBlock,
      this.signal,
    ).catch((error: unknown) => Promise.reject(this.signal.aborted ? this.signal.reason : error));
    return { chain, source, handlers, fromBlock, toBlock };
  }
}

import { systemClock } from "../../runtime/model/clock.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { CacheFolder } from "../../runtime/sources/cache/cache-folder.js";
import { CachedSource } from "../../runtime/sources/cache/cached-source.js";
import { realDisk } from "../../runtime/sources/cache/disk.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeEngine, REORG_DEPTH, type Setup } from "./harness.js";
import { type Log, ScriptedChain } from "./scripted-chain.js";

afterAll(removeFolders);

describeEngine("the chain cache, on a source that is not an EVM one", (harness) => {
  test("a factory is indexed again from the disk, and an edit to what it registers asks for the new child alone", async () => {
    const chain = new ScriptedChain();
    for (let i = 0; i < 40; i++) {
      const pings = ["a", "b"].map((address) => ({
        address,
        event: "Ping",
        call: { args: [BigInt(i), Uint8Array.of(i)] },
      }));
      chain.mine([
        ...(i === 5 ? ["a", "b"] : []).map((child) => ({ address: "factory", event: "Made", child })),
        ...pings,
      ]);
    }
    const disk = realDisk(tempFolder({}));
    const traits = {
      decoding: "scripted",
      addressOf: (log: unknown) => (log as Log).address,
      filterOf: () => () => true,
    };

    /** Gives the rows, and the addresses whose final blocks the chain was asked for. */
    async function index(children: string[]) {
      const folder = new CacheFolder({ disk, maxBytes: Infinity, logger: silentLogger });
      const source = new CachedSource(chain, { chainId: 1, folder, traits, logger: silentLogger, clock: systemClock });
      const setup: Setup = {
        schema: "type Sum { id: ID!, n: Int! }",
        chains: [chain],
        sources: [source],
        handlers: {
          "Factory.Made": {
            register: ({ child }, scope) =>
              children.includes(child as string) && scope.addContract("Child", child as string),
          },
          "Child.Ping": {
            async handle({ address, call }, { Sum }) {
              const [big, bytes] = (call as { args: [bigint, Uint8Array] }).args;
              Sum!.set({ id: address, n: Number((await Sum!.get(address))?.n ?? 0) + Number(big * 2n) - bytes[0]! });
            },
          },
        },
      };
      await harness.sync(setup, { reset: true });
      await source.close();
      const final = chain.reads.splice(0).filter(({ fromBlock }) => fromBlock <= chain.height - REORG_DEPTH);
      const asked = final.flatMap(({ selection }) => selection.flatMap(({ addresses }) => [...addresses]));
      return [await harness.column("Sum", "n"), [...new Set(asked)].sort()];
    }

    expect(await index(["a"])).toEqual([{ a: 770 }, ["a", "factory"]]);
    expect(await index(["a"])).toEqual([{ a: 770 }, []]);
    expect(await index(["a", "b"])).toEqual([{ a: 770, b: 770 }, ["b"]]);
    expect(await index(["b"])).toEqual([{ b: 770 }, []]);
  });
});

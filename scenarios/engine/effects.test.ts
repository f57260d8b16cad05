import { setTimeout } from "node:timers/promises";
import { callEffect } from "../../runtime/dialects/effects/effect-context.js";
import { BigDecimal, createEffect, type EffectContext, S } from "../../runtime/index.js";
import { indexerMetrics } from "../../runtime/operations/metrics.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeEngine, projectOf, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

afterAll(removeFolders);

type Run = (input: string, context: EffectContext) => unknown;

/** An effect from text to text, which lists the inputs that it ran for. */
function effectOf(options: object = {}, run: Run = (input) => input.toUpperCase()) {
  const runs: string[] = [];
  const effect = createEffect(
    { name: "shout", input: S.string, output: S.string, rateLimit: false, ...options },
    async ({ input, context }) => (runs.push(input), (await run(input, context)) as string),
  );
  return { effect, runs };
}

/** One block, whose events each store the effect's answer for a word. */
function chainOf(words: string[], id = 1): ScriptedChain {
  const chain = new ScriptedChain(id);
  ask(chain, words);
  return chain;
}

const ask = (chain: ScriptedChain, words: string[]) =>
  chain.mine(words.map((word) => ({ address: "token", event: "Ask", word })));

function setupOf(effect: unknown, chains: ScriptedChain[], project: Setup["project"] = {}): Setup {
  return {
    schema: "type Note { id: ID!, text: String! }",
    chains,
    project,
    handlers: {
      "Token.Ask": {
        preload: true,
        async handle({ word }, { Note }, item) {
          const text = String(await callEffect(item.effect, effect, word));
          Note!.set({ id: `${item.chainId}.${item.blockNumber}.${item.index}`, text });
        },
      },
    },
  };
}

const inFolder = (files: Record<string, string>) => ({
  paths: { ...projectOf(setupOf(undefined, [])).paths, root: tempFolder(files) },
});

describeEngine("effects", (harness) => {
  const texts = async () => (await harness.rows(`select text from $."Note" order by id`)).map(({ text }) => text);
  const stored = async (table = "envio_effect_shout") =>
    Object.fromEntries((await harness.rows(`select * from $."${table}"`)).map(({ id, output }) => [id, output]));

  test("a batch's calls are all under way at once, and equal inputs run once", async () => {
    let release = () => {};
    const allStarted = new Promise<void>((resolve) => (release = resolve));
    const { effect, runs } = effectOf({}, async (input) => {
      if (runs.length === 3) release();
      await allStarted;
      return input.toUpperCase();
    });
    const { indexer } = await harness.sync(setupOf(effect, [chainOf(["a", "b", "a", "c"])]));
    expect(runs).toEqual(["a", "b", "c"]);
    expect(await texts()).toEqual(["A", "B", "A", "C"]);
    const { text } = await indexerMetrics({ status: indexer.status(), counters: indexer.counters, sources: new Map() });
    expect(text).toContain('envio_effect_call_total{effect="shout",scope="crossChain"} 3');
  });

  test("a failure in the preload pass is dropped and not kept, and one in the handler stops the indexer", async () => {
    const { effect, runs } = effectOf({ cache: true }, (input) => {
      if (input === "never" || (input === "once" && runs.length <= 3)) throw new Error(`No ${input}.`);
      return input;
    });
    await expect(harness.sync(setupOf(effect, [chainOf(["fine", "once", "never"])]))).rejects.toThrow(
      /Token.Ask failed at chain 1, block 1, log index 2: No never/,
    );
    expect(runs).toEqual(["fine", "once", "never", "once", "never"]);
    expect(await texts()).toEqual([]);
    expect(await stored()).toEqual({ '"fine"': "fine", '"once"': "once" });
  });

  test("stored results outlast a restart and a fork, but not a reset", async () => {
    const { effect, runs } = effectOf({ cache: true }, (input, context) => {
      if (input === "skip") context.cache = false;
      return input;
    });
    const words = ["a", "skip", "nul\0", "long".repeat(2000)];
    const chain = chainOf(words);
    await harness.sync(setupOf(effect, [chain]));
    chain.forkAfter(0);
    ask(chain, words);
    ask(chain, ["b"]);
    await harness.sync(setupOf(effect, [chain]));
    expect(runs.splice(0)).toEqual([...words, "skip", "b"]);
    await harness.sync(setupOf(effect, [chain]), { reset: true });
    expect(runs).toEqual([...words, "b"]);
  });

  test("a file fills a new cache, and a result that no longer fits is computed again", async () => {
    const { effect, runs } = effectOf({ cache: true });
    const project = inFolder({ ".envio/cache/shout.tsv": 'id\toutput\r\n"a"\t"tab\\\\there"\r\n"b"\t5\r\n' });
    await harness.sync(setupOf(effect, [chainOf(["a", "b"])], project));
    expect(runs).toEqual(["b"]);
    expect(await texts()).toEqual(["tab\there", "B"]);
    expect(await stored()).toEqual({ '"a"': "tab\there", '"b"': "B" });
  });

  test("a broken file is named by its line", async () => {
    const project = inFolder({ ".envio/cache/shout.tsv": 'id\toutput\n"a"\t"A"\n"b"\t{\n' });
    const setup = setupOf(effectOf({ cache: true }).effect, [chainOf(["a"])], project);
    await expect(harness.sync(setup)).rejects.toMatchObject({ at: ".envio/cache/shout.tsv:3" });
  });

  test("another program's table of the same name is neither used nor dropped", async () => {
    const setup = setupOf(effectOf({ cache: true }).effect, [chainOf([])]);
    await harness.sync(setup);
    await harness.rows("create table $.envio_effect_shout as select 'a' as id, 1 as output");
    ask(setup.chains[0]!, ["a"]);
    await expect(harness.sync(setup, { reset: true })).rejects.toThrow("which Sluice did not create");
    expect(await stored()).toEqual({ a: 1 });
  });

  test("every kind of value comes back from the store as it went in, and no caller changes another's", async () => {
    const value = { big: 2n ** 200n, list: [3, undefined, 1], price: BigDecimal("0.1"), none: undefined };
    const output = {
      big: S.bigint,
      list: S.array(S.optional(S.number)),
      price: S.bigDecimal,
      none: S.optional(S.string),
    };
    const { effect, runs } = effectOf({ cache: true, output }, () => ({ ...value, list: [...value.list] }));
    const seen: unknown[] = [];
    const chain = chainOf(["a", "a"]);
    const setup = setupOf(effect, [chain]);
    setup.handlers["Token.Ask"] = {
      async handle({ word }, _db, item) {
        const result = (await callEffect(item.effect, effect, word)) as typeof value;
        seen.push({ ...result, list: result.list.splice(0) });
      },
    };
    await harness.sync(setup);
    ask(chain, ["a"]);
    await harness.sync(setup);
    expect(runs).toEqual(["a"]);
    expect(seen).toEqual([value, value, value]);
  });

  test("an output that does not fit serves the handler, with a warning, and is not stored", async () => {
    const { warnings } = await harness.sync(setupOf(effectOf({ cache: true }, () => 5).effect, [chainOf(["a", "b"])]));
    expect(await texts()).toEqual(["5", "5"]);
    expect(warnings).toEqual([expect.stringContaining("Expected a string, not 5.")]);
    expect(await stored()).toEqual({});
  });

  test("effects per chain have their own results, and nested ones inherit the chain", async () => {
    const inner = effectOf({ name: "inner", crossChain: false }, (input, { chain }) => `${input}@${chain.id}`);
    const outer = effectOf({ cache: true }, (input, context) => context.effect(inner.effect, input));
    await harness.sync(setupOf(outer.effect, [chainOf(["a"], 1), chainOf(["a"], 2)], { perChainEffects: true }));
    expect(await texts()).toEqual(["a@1", "a@2"]);
    expect(await stored("envio_2_effect_shout")).toEqual({ '"a"': "a@2" });
    await expect(harness.sync(setupOf(outer.effect, [chainOf(["a"])]), { reset: true })).rejects.toThrow(
      "an effect that all chains share cannot call it",
    );
  });

  test("effects that wait for each other fail instead of hanging", async () => {
    const { effect } = effectOf({}, async (input, context): Promise<string> => {
      await setTimeout(1);
      return context.effect(effect, input === "a" ? "b" : "a");
    });
    await expect(harness.sync(setupOf(effect, [chainOf(["a", "b"])]))).rejects.toThrow("waits for its own result");
  });
});

// Every indexer loads this file, so it loads the rest of the folder only when a test asks.
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { Addresses } from "./evm/addresses.js";
import { realTime } from "./real-time.js";
import type * as mockDb from "./test-helpers.js";
import type * as testIndexer from "./test-indexer.js";
import { locateProject } from "./test-project.js";
import type { TestIndexer } from "./types.js";

export type * from "./types.js";

// It must load before a test fakes the timers. A bare import would put it, and Node's types, into the public ones.
void realTime;

const load = (path: string): unknown => createRequire(__filename)(path);

export const TestHelpers = { Addresses };

/**
 * The project's handlers on the real engine, with empty tables in memory.
 *
 * @example
 * const indexer = createTestIndexer();
 * await indexer.process({ chains: { 1: { simulate: [{ contract: "Token", event: "Transfer", params: { value: 5n } }] } } });
 * const holders = await indexer.Holder.getAll();
 */
export function createTestIndexer(): TestIndexer {
  // Its keys are the project's entities, which only generated types know.
  return (load("./test-indexer.js") as typeof testIndexer).buildTestIndexer() as TestIndexer;
}

/**
 * The `TestHelpers` of the `generated` package in `folder`, from which the other two paths start. It reads the project
 * when one of its members is first used.
 */
export function defineTestHelpers(folder: string, root: string, config: string): object {
  locateProject({ outputDirectory: folder, directory: resolve(folder, root), config: resolve(folder, config) });
  const helpers = { Addresses };
  let isFilled = false;
  const filled = (): object => {
    if (!isFilled) Object.assign(helpers, (load("./test-helpers.js") as typeof mockDb).buildTestHelpers());
    isFilled = true;
    return helpers;
  };
  return new Proxy(helpers, {
    get: (_, key) => Reflect.get(key === "Addresses" ? helpers : filled(), key),
    has: (_, key) => Reflect.has(filled(), key),
    ownKeys: () => Reflect.ownKeys(filled()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(filled(), key),
  });
}

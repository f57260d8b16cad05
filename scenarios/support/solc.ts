import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Abi, Hex } from "viem";
import { SHORT_LIVED } from "./envio.js";

export type Compiled = { abi: Abi; bytecode: Hex };

// The compiler is 9 MB of JavaScript, which loads far quicker outside jest's module system.
const RUN = `process.stdout.write(require(process.argv[1]).compile(require("fs").readFileSync(0, "utf8")))`;
// It ends before optimised WebAssembly would repay the time to make it.
const FLAGS = ["--liftoff-only"];

function run(input: string): string {
  const args = [...FLAGS, "-e", RUN, require.resolve("solc")];
  return execFileSync(process.execPath, args, { input, encoding: "utf8", env: SHORT_LIVED });
}

/** The suites of a test run compile the same few contracts. */
function runOnce(input: string): string {
  const { TEST_RUN_FOLDER } = process.env;
  if (TEST_RUN_FOLDER === undefined) return run(input);
  const path = join(TEST_RUN_FOLDER, `solc-${createHash("sha1").update(input).digest("hex")}.json`);
  if (!existsSync(path)) {
    writeFileSync(`${path}.${process.pid}`, run(input));
    renameSync(`${path}.${process.pid}`, path);
  }
  return readFileSync(path, "utf8");
}

/** Every contract in the source, by name. */
export function compile(source: string): Record<string, Compiled> {
  const input = JSON.stringify({
    language: "Solidity",
    sources: { "Test.sol": { content: source } },
    settings: { evmVersion: "cancun", outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } } },
  });
  const result = JSON.parse(runOnce(input));
  for (const error of result.errors ?? []) if (error.severity === "error") throw new Error(error.formattedMessage);
  const contracts: Record<string, { abi: Abi; evm: { bytecode: { object: string } } }> = result.contracts["Test.sol"];
  return Object.fromEntries(
    Object.entries(contracts).map(([name, { abi, evm }]) => [name, { abi, bytecode: `0x${evm.bytecode.object}` }]),
  );
}

#!/usr/bin/env node
import { exit } from "./exit.js";
import { createProgram } from "./program.js";
import { describeFailure } from "./report.js";

async function main(args: string[]): Promise<void> {
  await (await createProgram(args)).parseAsync(args, { from: "user" });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`${describeFailure(error)}\n`);
  exit(1);
});

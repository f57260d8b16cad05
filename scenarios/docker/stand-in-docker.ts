import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "../support/folders.js";

type Call = { program: string; args: string[]; env: Record<string, string> };

/** A folder for PATH whose programs do nothing but record their calls. One whose arguments match `failsOn` fails. */
export function standInDocker({ programs = ["docker"], failsOn = /^$/ } = {}) {
  const folder = tempFolder({ calls: "" });
  const log = join(folder, "calls");
  for (const program of programs) {
    const script = `#!${process.execPath}
      const call = { program: ${JSON.stringify(program)}, args: process.argv.slice(2), env: process.env };
      require("fs").appendFileSync(${JSON.stringify(log)}, JSON.stringify(call) + "\\n");
      process.exit(${failsOn}.test(call.args.join(" ")) ? 1 : 0);`;
    writeFileSync(join(folder, program), script);
    chmodSync(join(folder, program), 0o755);
  }

  /** The calls that act on a compose project. */
  function calls(): Call[] {
    const lines = readFileSync(log, "utf8").split("\n").filter(Boolean);
    return lines.map((line) => JSON.parse(line)).filter(({ args }) => args.includes("--project-name"));
  }
  return { env: { PATH: folder }, calls };
}

import { Argument, type Command } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import type { GlobalOptions } from "../global-options.js";

const TIMEOUT_MS = 10_000;

export function define(command: Command): void {
  command
    .description("print the metrics of the indexer that is running on this machine")
    .addArgument(new Argument("[kind]", "those of Node.js instead").choices(["runtime"]))
    .action(async (kind: string | undefined) => {
      const { locateProject } = await import("../project/locate-project.js");
      const { operationsAddress } = await import("../../runtime/operations/start-operations.js");
      const { host, port } = operationsAddress(
        locateProject(command.optsWithGlobals<GlobalOptions>(), process.env).env,
      );
      const url = `http://${host.includes(":") ? `[${host}]` : host}:${port}/metrics${kind ? "/runtime" : ""}`;
      const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((cause: unknown) => {
        throw new SluiceError(`No indexer answers at ${url}.`, {
          hint: "Start one, or set ENVIO_INDEXER_PORT to the port of the one that runs.",
          cause,
        });
      });
      if (!response.ok) throw new SluiceError(`${url} answers with status ${response.status}. Is it still starting?`);
      process.stdout.write(await response.text());
    });
}

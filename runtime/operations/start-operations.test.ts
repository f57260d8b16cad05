import { eventually } from "../../scenarios/support/wait.js";
import { silentLogger } from "../model/logger.js";
import { type Operations, startOperations } from "./start-operations.js";

const started: Operations[] = [];
afterEach(() => started.splice(0).forEach(({ close }) => close()));

/** Its /readyz names it. */
async function start(name: string, port: string, waitsForPort = false) {
  const lines: string[] = [];
  const logger = { ...silentLogger, info: (line: string) => void lines.push(line) };
  const read = () => ({ writer: name, isReady: true });
  const operations = await startOperations({ ENVIO_INDEXER_PORT: port }, logger, read, { waitsForPort });
  started.push(operations);
  return { ...operations, lines };
}

test("a process that replaces another takes its port once it is free, and any other is refused", async () => {
  const old = await start("old", "0");
  const { origin, port } = new URL(old.lines[0]!.replace("Metrics: ", ""));
  const ready = async () => (await fetch(`${origin}/readyz`, { headers: { connection: "close" } })).text();
  await expect(start("stranger", port)).rejects.toThrow(`Port ${port} is in use`);

  const [closed, next] = [await start("closed", port, true), await start("next", port, true)];
  closed.close();
  expect(await ready()).toBe("Standing by for old.\n");
  old.close();
  await eventually(async () => expect(await ready()).toBe("Standing by for next.\n"));
  expect([closed.lines, next.lines]).toEqual([[], old.lines]);
});

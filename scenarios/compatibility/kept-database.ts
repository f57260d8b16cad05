import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { address, FakeChain, FakeNode, transfer } from "../../runtime/sources/evm/fake-node.fixture.js";
import { runEnvio } from "../support/envio.js";
import { tempFolder } from "../support/folders.js";

export const DATABASES = join(__dirname, "databases");

/** The chain as it was when the databases were written. Its hashes are stored in them, so it must never change. */
export function chainAtWriting(): FakeChain {
  return new FakeChain(9, (block) => (block === 0 ? [] : [transfer(block, { to: address(block % 4) })]));
}

/** Since then it has forked below their last block, and the token that block 3 announced has come to life. */
export function chainSince(): FakeChain {
  const chain = chainAtWriting().fork(6);
  for (const value of [21, 22, 23]) chain.mine([transfer(value, { to: address(value - 19), token: address(3) })]);
  return chain;
}

export function copyProject(): string {
  const folder = tempFolder();
  cpSync(join(__dirname, "project"), folder, { recursive: true });
  return folder;
}

/** Runs the project up to the chain's head, and gives what it printed. */
export async function index(folder: string, chain: FakeChain, env: Record<string, string>): Promise<string> {
  const node = new FakeNode(chain);
  const server = createServer(async (request, response) =>
    response.end(JSON.stringify(node.answer(await json(request)))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const NODE_URL = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settings = { ...env, NODE_URL, END_BLOCK: String(chain.head), ENVIO_HASURA: "false" };
  const { code, output } = await runEnvio(folder, ["start", "--exit-at-end"], settings);
  server.close().closeAllConnections();
  if (code !== 0) throw new Error(output);
  return output;
}

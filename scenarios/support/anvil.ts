import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { type Address, createTestClient, getAddress, http, publicActions, walletActions } from "viem";
import { freePort } from "./ports.js";
import type { Compiled } from "./solc.js";
import { eventually } from "./wait.js";

export type Anvil = Awaited<ReturnType<typeof startAnvil>>;

function anvilProgram(): string {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  const manifest = require.resolve(`@foundry-rs/anvil-${process.platform}-${arch}/package.json`);
  return join(dirname(manifest), "bin", process.platform === "win32" ? "anvil.exe" : "anvil");
}

/** A real Ethereum node on loopback that mines a block per transaction. */
export async function startAnvil(chainId = 31337, flags: string[] = []) {
  const port = await freePort();
  const args = ["--host", "127.0.0.1", "--port", String(port), "--chain-id", String(chainId), "--silent", ...flags];
  const node = spawn(anvilProgram(), args, { stdio: "ignore" });
  const ended = once(node, "exit");
  const url = `http://127.0.0.1:${port}`;
  const client = createTestClient({ mode: "anvil", transport: http(url), pollingInterval: 20, cacheTime: 0 })
    .extend(publicActions)
    .extend(walletActions);
  const accounts = await eventually(() => client.getAddresses());

  async function deploy({ abi, bytecode }: Compiled, args: unknown[] = []) {
    const hash = await client.deployContract({ abi, bytecode, args, account: accounts[0]!, chain: null });
    const receipt = await eventually(() => client.getTransactionReceipt({ hash }));
    return contractAt(abi, getAddress(receipt.contractAddress!));
  }

  function contractAt(abi: Compiled["abi"], address: Address) {
    return {
      address,
      read: (functionName: string, args: unknown[] = []) => client.readContract({ abi, address, functionName, args }),
      /** Sends without waiting for a block, for use while automatic mining is off. */
      send: (functionName: string, args: unknown[] = [], account = accounts[0]!) =>
        client.writeContract({ abi, address, functionName, args, account, chain: null, gas: 5_000_000n }),
      async write(functionName: string, args: unknown[] = [], account = accounts[0]!) {
        const hash = await this.send(functionName, args, account);
        const receipt = await eventually(() => client.getTransactionReceipt({ hash }));
        if (receipt.status !== "success") throw new Error(`${functionName} reverted`);
        return receipt;
      },
    };
  }

  async function stop() {
    node.kill("SIGKILL");
    await ended;
  }

  return { url, port, chainId, client, accounts, deploy, contractAt, stop };
}

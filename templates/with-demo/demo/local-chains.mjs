import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import solc from "solc";
import { createTestClient, http, publicActions, walletActions } from "viem";
import { parse } from "yaml";

/**
 * Starts a local node for each chain in config.yaml, with the same id and start block, and puts `<contractName>.sol`
 * at the address of the chain's first contract. So the project's own config and handlers run on it unchanged.
 */
export async function startChains(contractName) {
  // As text, or YAML would read an unquoted address as a number.
  const { networks } = parse(readFileSync(new URL("../config.yaml", import.meta.url), "utf8"), { schema: "failsafe" });
  const contract = compile(contractName);
  return Promise.all(networks.map((network) => startChain(network, contract)));
}

async function startChain(network, { abi, bytecode }) {
  const [id, startBlock] = [network.id, network.start_block].map((text) => Number(text.replaceAll("_", "")));
  const [address] = [network.contracts[0].address].flat();
  const { url, stop } = await startAnvil(id, startBlock);
  const client = createTestClient({ mode: "anvil", transport: http(url), cacheTime: 0 })
    .extend(publicActions)
    .extend(walletActions);
  const accounts = await client.getAddresses();
  await client.setCode({ address, bytecode });
  await client.setAutomine(false);

  return {
    id,
    url,
    accounts,
    stop,
    head: async () => Number(await client.getBlockNumber()),
    read: (functionName, args) => client.readContract({ abi, address, functionName, args }),
    /** Calls the contract in a block of its own. */
    async write(functionName, args = [], account = accounts[0]) {
      const call = { abi, address, functionName, args, account, chain: null, gas: 20_000_000n };
      const hash = await client.writeContract(call);
      await client.mine({ blocks: 1 });
      const { status } = await client.getTransactionReceipt({ hash });
      if (status !== "success") throw new Error(`${functionName} reverted.`);
    },
  };
}

async function startAnvil(id, startBlock) {
  // The binary itself rather than its npm wrapper, so that stopping this process stops the node.
  const build = `@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const wrapper = createRequire(import.meta.resolve("@foundry-rs/anvil/package.json"));
  const program = wrapper.resolve(`${build}/bin/anvil${process.platform === "win32" ? ".exe" : ""}`);
  // With epochs of no length, every block is final. With no history, nothing is written to disk.
  const chain = [`--chain-id=${id}`, `--number=${startBlock}`, "--slots-in-an-epoch=0", "--prune-history"];
  const node = spawn(program, ["--host=127.0.0.1", "--port=0", ...chain], { stdio: ["ignore", "pipe", "inherit"] });
  process.once("exit", () => node.kill("SIGKILL"));
  const ended = once(node, "exit");

  const url = await new Promise((resolve, reject) => {
    ended.then(() => reject(new Error("Anvil ended before it was ready.")), reject);
    createInterface(node.stdout).on("line", (line) => {
      const listening = /^Listening on (\S+)/.exec(line);
      if (listening) resolve(`http://${listening[1]}`);
    });
  });

  async function stop() {
    node.kill("SIGKILL");
    await ended;
  }
  return { url, stop };
}

function compile(contractName) {
  const file = `${contractName}.sol`;
  const input = {
    language: "Solidity",
    sources: { [file]: { content: readFileSync(new URL(file, import.meta.url), "utf8") } },
    settings: { evmVersion: "cancun", outputSelection: { "*": { "*": ["abi", "evm.deployedBytecode.object"] } } },
  };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  const error = errors.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.formattedMessage);
  const { abi, evm } = contracts[file][contractName];
  return { abi, bytecode: `0x${evm.deployedBytecode.object}` };
}

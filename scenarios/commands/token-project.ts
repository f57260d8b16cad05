import { type Anvil, startAnvil } from "../support/anvil.js";
import type { Envio } from "../support/envio.js";
import { tempFolder } from "../support/folders.js";
import { compile, type Compiled } from "../support/solc.js";
import { eventually } from "../support/wait.js";

const SOURCE = `
contract Token {
  event Transfer(address indexed from, address indexed to, uint256 value);
  mapping(address => uint256) public balanceOf;

  function mint(address to, uint256 value) external {
    balanceOf[to] += value;
    emit Transfer(address(0), to, value);
  }

  /// Several transfers from one account in one block, one of them to itself.
  function spread(address[] calldata receivers, uint256 value) external {
    for (uint256 i = 0; i < receivers.length; i++) {
      balanceOf[msg.sender] -= value + i;
      balanceOf[receivers[i]] += value + i;
      emit Transfer(msg.sender, receivers[i], value + i);
    }
  }
}`;

export const SCHEMA = `type Account {
  id: ID!
  balance: BigInt!
}
`;

export const HANDLERS = `import { Token } from "generated";

Token.Transfer.handlerWithLoader({
  loader: ({ event, context }) => Promise.all([context.Account.get(event.params.from), context.Account.get(event.params.to)]),
  handler: async ({ event, context, loaderReturn: [sender, receiver] }) => {
    const { from, to, value } = event.params;
    if (from === to) return;
    if (BigInt(from) !== 0n) context.Account.set({ id: from, balance: (sender?.balance ?? 0n) - value });
    context.Account.set({ id: to, balance: (receiver?.balance ?? 0n) + value });
  },
});
`;

let compiled: Compiled | undefined;

export type TokenChain = Awaited<ReturnType<typeof startTokenChain>>;

/** A token on anvil with five holders, and projects that index it. */
export async function startTokenChain(chainId?: number) {
  const anvil: Anvil = await startAnvil(chainId);
  const token = await anvil.deploy((compiled ??= compile(SOURCE).Token!));
  const holders = anvil.accounts.slice(0, 5);
  for (const holder of holders) await token.write("mint", [holder, 10n ** 40n]);
  const height = async () => Number(await anvil.client.getBlockNumber());
  let amount = 1n;

  async function trade(): Promise<void> {
    for (const holder of holders) await token.write("spread", [holders, (amount *= 3n) % 10n ** 30n], holder);
  }

  async function balances(): Promise<Record<string, string>> {
    const read = async (holder: string) => [holder, String(await token.read("balanceOf", [holder]))];
    return Object.fromEntries(await Promise.all(holders.map(read)));
  }

  const config = (chainKeys = "") => `name: tokens
networks:
  - id: ${anvil.chainId}
    start_block: 0
    ${chainKeys}
    rpc: ${anvil.url}
    contracts:
      - name: Token
        address: ${token.address}
        handler: src/handlers.ts
        events:
          - event: Transfer(address indexed from, address indexed to, uint256 value)
`;

  const project = (files: Record<string, string> = {}) =>
    tempFolder({ "config.yaml": config(), "schema.graphql": SCHEMA, "src/handlers.ts": HANDLERS, ...files });

  /** The balances that a running indexer serves once it has reached the head. */
  async function indexed(envio: Envio): Promise<Record<string, string>> {
    const head = await height();
    return eventually(async () => {
      const { _meta, Account } = await envio.query("{ _meta { progressBlock } Account { id balance } }");
      expect(_meta).toEqual([{ progressBlock: head }]);
      return Object.fromEntries(Account.map(({ id, balance }: Record<string, string>) => [id, balance]));
    });
  }

  await trade();
  return { anvil, token, holders, height, trade, balances, config, project, indexed };
}

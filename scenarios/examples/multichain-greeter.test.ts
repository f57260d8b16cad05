import { type Anvil, startAnvil } from "../support/anvil.js";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { installReScript, reScriptConfig } from "../support/rescript.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";

// The shape of Envio's v1 multichain example: one contract definition with an ABI file, on two chains, no version
// number anywhere, and deep imports from `generated`.

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Greeter {
  event NewGreeting(address user, string greeting);
  event ClearGreeting(address user);
  function greet(string calldata greeting) external { emit NewGreeting(msg.sender, greeting); }
  function clear() external { emit ClearGreeting(msg.sender); }
}`;

const SCHEMA = `type User {
  id: ID! # the greeter's address
  greetings: [String!]!
  latestGreeting: String!
  numberOfGreetings: Int!
}`;

const JAVASCRIPT = `let { GreeterContract } = require("../generated/src/Handlers.bs.js");

const loadUser = (event, context) => context.User.load(event.params.user);
GreeterContract.NewGreeting.loader(loadUser);
GreeterContract.ClearGreeting.loader(loadUser);

GreeterContract.NewGreeting.handler((event, context) => {
  const { user: id, greeting } = event.params;
  const greetings = [...(context.User.get(id)?.greetings ?? []), greeting];
  context.User.set({ id, greetings, latestGreeting: greeting, numberOfGreetings: greetings.length });
});

GreeterContract.ClearGreeting.handler((event, context) => {
  const user = context.User.get(event.params.user);
  if (user !== undefined) context.User.set({ ...user, latestGreeting: "" });
});`;

const TYPESCRIPT = `import {
  GreeterContract_ClearGreeting_handler,
  GreeterContract_ClearGreeting_loader,
  GreeterContract_NewGreeting_handler,
  GreeterContract_NewGreeting_loader,
} from "../generated/src/Handlers.gen";
import { UserEntity } from "../generated/src/Types.gen";

GreeterContract_NewGreeting_loader(({ event, context }) => context.User.load(event.params.user.toString()));
GreeterContract_ClearGreeting_loader(({ event, context }) => context.User.load(event.params.user.toString()));

GreeterContract_NewGreeting_handler(({ event, context }) => {
  const { user: id, greeting } = event.params;
  const greetings = [...(context.User.get(id)?.greetings ?? []), greeting];
  const user: UserEntity = { id, greetings, latestGreeting: greeting, numberOfGreetings: greetings.length };
  context.User.set(user);
});

GreeterContract_ClearGreeting_handler(({ event, context }) => {
  const user = context.User.get(event.params.user);
  if (user !== undefined) context.User.set({ ...user, latestGreeting: "" });
});`;

const RESCRIPT = `open Types

Handlers.GreeterContract.NewGreeting.loader(({event, context}) => {
  context.user.load(event.params.user->Ethers.ethAddressToString)
})
Handlers.GreeterContract.ClearGreeting.loader(({event, context}) => {
  context.user.load(event.params.user->Ethers.ethAddressToString)
})

Handlers.GreeterContract.NewGreeting.handler(({event, context}) => {
  let id = event.params.user->Ethers.ethAddressToString
  let earlier = context.user.get(id)->Belt.Option.mapWithDefault([], user => user.greetings)
  let greetings = earlier->Belt.Array.concat([event.params.greeting])
  let user: userEntity = {id, greetings, latestGreeting: event.params.greeting, numberOfGreetings: greetings->Array.length}
  context.user.set(user)
})

Handlers.GreeterContract.ClearGreeting.handler(({event, context}) =>
  switch context.user.get(event.params.user->Ethers.ethAddressToString) {
  | Some(user) => context.user.set({...user, latestGreeting: ""})
  | None => ()
  }
)`;

const { Greeter } = compile(SOURCE);
let chains: { anvil: Anvil; greeter: Awaited<ReturnType<Anvil["deploy"]>> }[];

beforeAll(async () => {
  const anvils = await Promise.all([startAnvil(137), startAnvil(59144)]);
  chains = await Promise.all(anvils.map(async (anvil) => ({ anvil, greeter: await anvil.deploy(Greeter) })));
  let timestamp = BigInt(Math.ceil(Date.now() / 1000) + 1000);
  async function act(chain: number, user: number, method: string, ...args: string[]) {
    const { anvil, greeter } = chains[chain];
    await anvil.client.setNextBlockTimestamp({ timestamp: (timestamp += 10n) });
    await greeter.write(method, args, anvil.accounts[user]);
  }
  await act(1, 0, "greet", "one");
  await act(0, 0, "greet", "two");
  await act(1, 0, "greet", "three ✓");
  await act(0, 1, "greet", "hello");
  await act(1, 1, "clear");
  await act(0, 2, "clear");
  // An event is handled in order only once every chain has passed its time.
  await act(1, 2, "clear");
});

afterAll(async () => {
  await stopAllEnvio();
  await Promise.all(chains.map(({ anvil }) => anvil.stop()));
  removeFolders();
});

function start(handler: string, source: string, env: Record<string, string> = {}) {
  const network = ({ anvil, greeter }: (typeof chains)[number]) => `
  - id: ${anvil.chainId}
    start_block: 1
    contracts:
      - name: Greeter
        address: "${greeter.address}"`;
  const folder = tempFolder({
    "config.yaml": `name: Greeter
contracts:
  - name: Greeter
    abi_file_path: ./abis/greeter.json
    handler: ./${handler.replace(/\.res$/, ".bs.js")}
    events:
      - event: NewGreeting
      - event: ClearGreeting
networks:${chains.map(network).join("")}
`,
    "schema.graphql": SCHEMA,
    "abis/greeter.json": JSON.stringify(Greeter.abi),
    [handler]: source,
  });
  if (handler.endsWith(".res"))
    writeFiles(installReScript(folder), { "bsconfig.json": reScriptConfig({ uncurried: false }) });
  const urls = Object.fromEntries(chains.map(({ anvil }) => [`ENVIO_RPC_URL_${anvil.chainId}`, anvil.url]));
  return startEnvio(folder, ["start"], { ...urls, ...env });
}

const USERS = "{ User(order_by: { numberOfGreetings: desc }) { id greetings latestGreeting numberOfGreetings } }";

test.each([
  ["JavaScript", "src/EventHandlers.js", JAVASCRIPT],
  ["TypeScript", "src/EventHandlers.ts", TYPESCRIPT],
  ["ReScript", "src/EventHandlers.res", RESCRIPT],
])("in %s, greetings from two chains are merged in the order of time", async (_language, handler, source) => {
  const envio = start(handler, source);
  await envio.apiUrl();
  const [first, second] = chains[0].anvil.accounts;
  await eventually(async () =>
    expect((await envio.query(USERS)).User).toEqual([
      { id: first, greetings: ["one", "two", "three ✓"], latestGreeting: "three ✓", numberOfGreetings: 3 },
      { id: second, greetings: ["hello"], latestGreeting: "", numberOfGreetings: 1 },
    ]),
  );
  await envio.stop();
});

test("unordered, a new greeting does not wait for the other chain", async () => {
  const envio = start("src/EventHandlers.js", JAVASCRIPT, { UNORDERED_MULTICHAIN_MODE: "true" });
  await envio.apiUrl();
  const { anvil, greeter } = chains[1];
  await greeter.write("greet", ["late"], anvil.accounts[3]);
  await eventually(async () =>
    expect((await envio.query(USERS)).User).toContainEqual(
      expect.objectContaining({ id: anvil.accounts[3], greetings: ["late"] }),
    ),
  );
  await envio.stop();
});

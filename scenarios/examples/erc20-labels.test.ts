import { zeroAddress } from "viem";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { installReScript, reScriptConfig } from "../support/rescript.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";

// The shape of Envio's v0 ERC-20 example: ReScript sources with labels, `insert` and `update`, and no version number.

const { Token } = compile(`// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Token {
  event Transfer(address indexed from, address indexed to, uint256 value);
  event Approval(address indexed owner, address indexed spender, uint256 value);
  function move(address from, address to, uint256 value) external { emit Transfer(from, to, value); }
  function approve(address owner, uint256 value) external { emit Approval(owner, msg.sender, value); }
}`);

const HANDLERS = `open Types

let zero = Ethers.BigInt.fromInt(0)
let credit = (balance, value) => balance->Ethers.BigInt.add(value)

Handlers.ERC20Contract.registerTransferLoadEntities((~event, ~context) => {
  context.account.payerLoad(event.params.from->Ethers.ethAddressToString)
  context.account.payeeLoad(event.params.to->Ethers.ethAddressToString)
})

Handlers.ERC20Contract.registerTransferHandler((~event, ~context) => {
  let add = (found: option<accountEntity>, address, value) =>
    switch found {
    | Some(account) => context.account.update({...account, balance: credit(account.balance, value)})
    | None => context.account.insert({id: address->Ethers.ethAddressToString, approval: zero, balance: credit(zero, value)})
    }
  add(context.account.payer(), event.params.from, zero->Ethers.BigInt.sub(event.params.value))
  add(context.account.payee(), event.params.to, event.params.value)
})

Handlers.ERC20Contract.registerApprovalLoadEntities((~event, ~context) => {
  context.account.approverLoad(event.params.owner->Ethers.ethAddressToString)
})

Handlers.ERC20Contract.registerApprovalHandler((~event, ~context) => {
  context.account.approver()->Belt.Option.forEach(account => context.account.update({...account, approval: event.params.value}))
})`;

const [A, B] = ["1", "2"].map((digit) => `0x${digit.repeat(40)}`);

let anvil: Anvil;
beforeAll(async () => void (anvil = await startAnvil(1337)));
afterAll(async () => {
  await stopAllEnvio();
  await anvil.stop();
  removeFolders();
});

test("envio dev compiles the sources, keeps its rows through a broken save, and compiles the next", async () => {
  const token = await anvil.deploy(Token);
  await token.write("move", [zeroAddress, A, 10]);
  await token.write("move", [A, B, 3]);
  await token.write("move", [B, B, 2]);
  await token.write("approve", [A, 5]);
  const folder = tempFolder({
    "config.yaml": `name: erc20
version: 1.0.0
networks:
  - id: 1337
    rpc_config:
      url: ${anvil.url}
    start_block: 0
    contracts:
      - name: ERC20
        abi_file_path: abis/token.json
        address: ["${token.address}"]
        handler: ./src/EventHandlers.bs.js
        events:
          - event: "Approval"
            requiredEntities: [{ name: "Account", labels: ["approver"] }]
          - name: "Transfer"
            requiredEntities: [{ name: "Account", labels: ["payer", "payee"] }]`,
    "abis/token.json": JSON.stringify(Token.abi),
    "schema.graphql": "type Account @entity { id: ID!  approval: BigInt!  balance: BigInt! }",
    "bsconfig.json": reScriptConfig({ uncurried: false }),
    "src/EventHandlers.res": HANDLERS,
  });
  const envio = startEnvio(installReScript(folder), ["dev"]);
  const save = (text: string) => writeFiles(folder, { "src/EventHandlers.res": text });
  const expectBalances = (factor: number) =>
    eventually(async () =>
      expect((await envio.query("{ account(order_by: { id: asc }) { id approval balance } }")).account).toEqual([
        { id: zeroAddress, approval: "0", balance: String(-10 * factor) },
        { id: A, approval: "5", balance: String(7 * factor) },
        { id: B, approval: "0", balance: String(3 * factor) },
      ]),
    );
  await envio.apiUrl();
  await expectBalances(1);

  save(HANDLERS.replace("account.payee()", "account.approver()"));
  await envio.waitFor(/sources do not compile[^]*\ssrc\/EventHandlers\.res:18:[^]*approver[^]*Watching for a change/);
  await expectBalances(1);

  save(HANDLERS.replace("BigInt.add(value)", "BigInt.sub(value)"));
  await expectBalances(-1);
  const { output } = await envio.stop();
  expect(output.match(/\S+ has changed/g)).toEqual(Array(2).fill("src/EventHandlers.res has changed"));
});

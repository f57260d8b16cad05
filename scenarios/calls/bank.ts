export const SOURCE = `
contract Bank {
  event Deposited(uint256 amount);
  error Refused(uint256 amount);
  uint256 public total;
  /// Depends on the order of the deposits.
  uint256 public digest;

  function deposit(uint256 amount) external payable returns (uint256) {
    check(amount);
    digest = digest * 31 + amount;
    emit Deposited(amount);
    return total += amount;
  }

  function check(uint256 amount) public pure {
    if (amount == 13) revert Refused(amount);
  }
}

contract Router {
  uint256[2] room;

  /// It goes on after a deposit that is refused. The hash is a call to a precompile.
  function route(Bank bank, uint256[] calldata amounts) external returns (bytes32 hash) {
    hash = sha256(abi.encode(amounts));
    for (uint256 i = 0; i < amounts.length; i++) try bank.deposit(amounts[i]) {} catch {}
  }

  /// The deposit succeeds, and is undone.
  function abort(Bank bank, uint256 amount) external {
    bank.deposit(amount);
    revert("aborted");
  }

  /// It runs the bank's code on its own storage, which is no call of the bank.
  function borrow(Bank bank, uint256 amount) external {
    (bool isDone, ) = address(bank).delegatecall(abi.encodeCall(Bank.deposit, (amount)));
    require(isDone);
  }
}`;

export const SCHEMA = `type Trail { id: ID! steps: [String!]! }
type Account { id: ID! total: BigInt! digest: BigInt! }
type Seen { id: ID! facts: Json! }
`;

export const CONTRACTS = `contracts:
  - name: Bank
    handler: src/handlers.ts
    events:
      - event: Deposited(uint256 amount)
    calls:
      - call: deposit(uint256 amount) returns (uint256)
        internal: true
  - name: Router
    handler: src/handlers.ts
    calls:
      - call: route(address bank, uint256[] amounts)
      - call: abort(address bank, uint256 amount)
        field_selection: { transaction_fields: [nonce] }
`;

/** What both dialects' handlers do. */
export const STEPS = `import { parseAbi } from "viem";

const abi = parseAbi([
  "function total() view returns (uint256)",
  "function digest() view returns (uint256)",
  "function check(uint256) pure",
  "error Refused(uint256 amount)",
]);

export async function note(context, step) {
  const { steps } = await context.Trail.getOrCreate({ id: "all", steps: [] });
  context.Trail.set({ id: "all", steps: [...steps, step] });
}

export const transacted = ({ transaction: { to, value, success, contractAddress }, context }) =>
  note(context, to === undefined ? "create " + contractAddress : "send " + value + (success ? "" : " failed"));

export async function deposited({ call: { to, params, result, success, callIndex, depth }, context }) {
  await note(context, "deposit " + params.amount + " #" + callIndex + "/" + depth + (success ? " = " + result : " undone"));
  if (!success) return;
  const { total, digest } = await context.Account.getOrCreate({ id: to, total: 0n, digest: 0n });
  context.Account.set({ id: to, total: total + params.amount, digest: digest * 31n + params.amount });
}

// A loader may run any number of times, so emptying the list must not show.
export const routed = ({ call, context }) => note(context, "route " + call.params.amounts.splice(0));
export const aborted = ({ call, context }) => note(context, "abort " + call.params.amount + " " + typeof call.transaction.nonce);

export async function readAll({ event: { srcAddress: address, transaction: { hash } }, context: { client } }) {
  const [total, refusal] = await client.multicall({
    contracts: [{ address, abi, functionName: "total" }, { address, abi, functionName: "check", args: [13n] }],
  });
  const facts = [
    total.result,
    refusal.error.errorName + refusal.error.args,
    BigInt(await client.getStorageAt({ address, slot: "0x1" })),
    await client.getBalance({ address }),
    (await client.getCode({ address })).length,
    await client.getTransactionCount({ address }),
    (await client.getBlock()).timestamp,
    (await client.getTransaction({ hash })).nonce,
    (await client.getTransactionReceipt({ hash })).gasUsed,
    await client.getTransaction({ hash: "0x" + "11".repeat(32) }),
    (await client.call({ to: address, data: "0x12345678" })).status,
  ];
  return facts.map(String);
}

export function emitted({ event, context }, facts) {
  context.Seen.set({ id: "event " + event.block.number + " " + event.transaction.hash + " " + event.srcAddress, facts });
  return note(context, "event " + event.params.amount);
}

export async function hourly({ block: { number, timestamp, hash, gasUsed }, context }) {
  context.Seen.set({ id: "hour " + number, facts: [timestamp, hash, gasUsed].map(String) });
  await note(context, "hour");
}

export async function counted({ block, context }) {
  context.Seen.set({ id: "count " + block.number, facts: [String(await context.client.getBalance({ address: process.env.WALLET }))] });
}
`;

const FILTERS = `[
  { to: null },
  { to: process.env.WALLET, function: null },
  { from: process.env.SENDER, function: "deposit(uint amount)", success: "any" },
]`;

export const HANDLERS = {
  v2: `import { Bank, contractRegisterOnTransaction, onBlock, onTransaction, Router } from "generated";
import * as steps from "./steps";

onBlock({ name: "hourly", chain: 31337, startBlock: 1, intervalSeconds: 3600, fields: { block: ["gasUsed"] } }, steps.hourly);
onBlock({ name: "counted", chain: 31337, interval: 3 }, steps.counted);
Bank.Deposited.handlerWithLoader({ loader: steps.readAll, handler: (args) => steps.emitted(args, args.loaderReturn) });
Bank.calls.deposit.handler(steps.deposited, { filters: { success: "any" } });
Router.calls.route.handlerWithLoader({ loader: ({ context }) => context.Trail.get("all"), handler: steps.routed });
Router.calls.abort.handler(steps.aborted, { filters: { success: false } });
onTransaction({ name: "watched", filters: ${FILTERS}, loader: ({ context }) => context.Trail.get("all") }, steps.transacted);
contractRegisterOnTransaction({ name: "banks", filters: { to: null } }, async ({ transaction, context }) => {
  const { status } = await context.client.call({ to: transaction.contractAddress, data: "0x2ddbd13a" });
  if (status === "success") context.addBank(transaction.contractAddress);
});
`,
  v3: `import { indexer } from "envio";
import * as steps from "./steps";

const where = () => ({ block: { number: { _gte: 1 } } });
indexer.onBlock({ name: "hourly", where, intervalSeconds: 3600, fields: { block: ["gasUsed"] } }, steps.hourly);
indexer.onBlock({ name: "counted", where: () => ({ block: { number: { _every: 3 } } }) }, steps.counted);
indexer.onEvent({ contract: "Bank", event: "Deposited" }, async (args) => steps.emitted(args, await steps.readAll(args)));
indexer.onCall({ contract: "Bank", call: "deposit", where: { call: { success: "any" } } }, steps.deposited);
indexer.onCall({ contract: "Router", call: "route" }, steps.routed);
indexer.onCall({ contract: "Router", call: "abort", where: { call: { success: false } } }, steps.aborted);
indexer.onTransaction({ name: "watched", where: { transaction: ${FILTERS} } }, steps.transacted);
indexer.contractRegisterOnTransaction({ name: "banks", where: { transaction: { to: null } } }, async ({ transaction, context }) => {
  const { status } = await context.client.call({ to: transaction.contractAddress, data: "0x2ddbd13a" });
  if (status === "success") context.chain.Bank.add(transaction.contractAddress);
});
`,
};

import { FakeChain, FakeNode, type Json, NodeError, TOKEN, word } from "../fake-node.fixture.js";
import { openSource } from "../source.fixture.js";

test.each([
  ["Insufficient balance, please top up your account", undefined, "success"],
  ["runtime error: index out of bounds", undefined, "success"],
  ["insufficient funds for gas * price + value", 1n, "failure"],
  ["return data out of bounds", undefined, "failure"],
])("after %j, a call with the value %s is a %s", async (message, value, status) => {
  const node = new FakeNode(new FakeChain(3));
  node.on("eth_call", () => {
    if (node.paramsOf("eth_call").length <= 1) throw new NodeError(message);
    return word(1);
  });
  const { source, clock, connect } = await openSource(node);
  // Virtual time ends a run that has no timer left.
  clock.turn = () => clock.sleep(0);
  await connect();
  const payload = { block: node.chain.blocks[1]!.header };
  const item = { subscription: { trigger: { kind: "evm-event" } }, blockNumber: 1, payload };
  expect(await clock.run((source.reader as Json).clientAt(item).call({ to: TOKEN, value }))).toMatchObject({ status });
});

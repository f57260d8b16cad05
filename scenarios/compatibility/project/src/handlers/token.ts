import { BigDecimal, createEffect, indexer, S } from "envio";

const label = createEffect(
  { name: "label", input: S.string, output: S.string, rateLimit: false, cache: true },
  async ({ input }) => {
    console.log(`Labelling ${BigInt(input)}.`);
    return `Account ${BigInt(input)}`;
  },
);

// A transfer of 3 announces another token.
indexer.contractRegister({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
  if (event.params.value === 3n) context.chain.Token.add(event.params.to);
});

indexer.onEvent({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
  const { to, value } = event.params;
  const balance = ((await context.Account.get(to))?.balance ?? 0n) + value;
  context.Account.set({ id: to, balance, label: await context.effect(label, to) });
  context.Receipt.set({
    id: String(value),
    account_id: to,
    parity: value % 2n === 0n ? "EVEN" : "ODD",
    block: event.block.number,
    isLarge: value > 5n,
    third: Number(value) / 3,
    share: new BigDecimal(String(value)).div(8),
    time: new Date(event.block.timestamp * 1000),
    token: event.srcAddress,
    amounts: [value, value << 200n],
    details: value % 2n === 0n ? { text: "it's é\n" } : undefined,
  });
  if (value % 4n === 0n) context.Receipt.deleteUnsafe(String(value - 3n));
});

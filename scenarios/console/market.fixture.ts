import type { Address } from "viem";

export const MARKET_SOURCE = `
pragma solidity ^0.8.0;
contract Market {
  event Listed(address indexed token, string name, uint256 supply);
  event Traded(address indexed token, uint256 number, int256 amount);
  uint256 trades;
  function list(address token, string calldata name, uint256 supply) external { emit Listed(token, name, supply); }
  function trade(address token, int256 amount, uint256 times) external {
    for (uint256 i = 0; i < times; i++) emit Traded(token, ++trades, amount);
  }
}`;

export const MARKET_SCHEMA = `
enum Side { BUY SELL }

"An asset on the market."
type Token {
  id: ID!
  name: String!
  supply: BigInt!
  trades: [Trade!]! @derivedFrom(field: "token")
}

type Trade {
  id: ID!
  token: Token!
  number: Int!
  side: Side!
  amount: BigInt!
  time: Timestamp!
}
`;

/** A name that makes the handler throw. */
export const UNLISTABLE = "Unlistable";

const HANDLERS = `
import { Market } from "generated";

Market.Listed.handler(async ({ event: { params }, context }) => {
  if (params.name === "${UNLISTABLE}") throw new Error("<b>cannot be listed</b>");
  context.Token.set({ id: params.token, name: params.name, supply: params.supply });
});

Market.Traded.handler(async ({ event: { params, block }, context }) => {
  context.Trade.set({
    id: String(params.number).padStart(4, "0"),
    token_id: params.token,
    number: Number(params.number),
    side: params.amount < 0n ? "SELL" : "BUY",
    amount: params.amount,
    time: new Date(block.timestamp * 1000),
  });
});
`;

export function marketProject(chain: { chainId: number; url: string }, address: Address): Record<string, string> {
  const config = `
name: market
compat: 2.32.0
networks:
  - id: ${chain.chainId}
    start_block: 0
    rpc_config:
      url: ${chain.url}
    contracts:
      - name: Market
        address: "${address}"
        handler: src/handlers.ts
        events:
          - event: Listed(address indexed token, string name, uint256 supply)
          - event: Traded(address indexed token, uint256 number, int256 amount)
`;
  return { "config.yaml": config, "schema.graphql": MARKET_SCHEMA, "src/handlers.ts": HANDLERS };
}

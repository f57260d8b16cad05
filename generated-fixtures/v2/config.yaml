name: exchange
field_selection:
  transaction_fields: [hash]
contracts:
  - name: Factory
    handler: src/handlers.ts
    events:
      - event: PoolCreated(address indexed token, address pool, (uint24 fee, bool stable) terms)
  - name: Pool
    handler: src/handlers.ts
    events:
      - event: Swap(address indexed sender, string indexed note, int256[] amounts)
        field_selection:
          block_fields: [baseFeePerGas]
          transaction_fields: [hash, from]
      - event: Paused()
    calls:
      - call: swap(address to, uint256[] amounts) returns (uint256, bool)
        internal: true
networks:
  - id: 1
    start_block: 0
    rpc_config:
      url: http://127.0.0.1:8545/secret-key
    contracts:
      - name: Factory
        address: "0x1000000000000000000000000000000000000001"
      - name: Pool
  - id: 10
    start_block: 0
    contracts:
      - name: Factory
        address: "0x1000000000000000000000000000000000000002"
      - name: Pool

name: kept
save_full_history: true
raw_events: true
contracts:
  - name: Token
    events:
      - event: Transfer(address indexed from, address indexed to, uint256 value)
chains:
  - id: 1
    start_block: 0
    end_block: ${END_BLOCK}
    max_reorg_depth: 5
    rpc: { url: "${NODE_URL}", for: sync }
    contracts:
      - name: Token
        address: "0x0000000000000000000000000000000000001000"

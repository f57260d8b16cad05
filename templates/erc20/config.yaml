# yaml-language-server: $schema=./generated/config.schema.json
name: erc20
compat: 2.32.0 # the Envio release whose config and handler API this project uses
networks:
  - id: 1 # Ethereum
    start_block: 10861674 # where the token was deployed; balances add up only from there
    contracts:
      - name: ERC20
        address: "0x1f9840a85d5aF5bf1D1762F925BDADdC4201F984" # UNI
        handler: src/handlers.ts
        events:
          - event: Transfer(address indexed from, address indexed to, uint256 value)
          - event: Approval(address indexed owner, address indexed spender, uint256 value)

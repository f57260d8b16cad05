# yaml-language-server: $schema=./generated/config.schema.json
name: blank
compat: 2.32.0 # the Envio release whose config and handler API this project uses
networks:
  - id: 31337 # a local Anvil or Hardhat node
    start_block: 0
    contracts:
      - name: MyContract
        address: "0x5FbDB2315678afecb367f032d93F642f64180aa3" # the first contract deployed on such a node
        handler: src/handlers.ts
        events:
          - event: ValueChanged(address indexed author, uint256 value)

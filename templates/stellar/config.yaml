# yaml-language-server: $schema=./generated/config.schema.json
name: stellar
compat: 3.8.0 # the Envio release whose config and handler API this project uses
chains:
  - id: 148 # any number: Stellar has no chain id
    ecosystem: stellar
    network: testnet
    start_block: ${ENVIO_START_LEDGER:-latest} # RPC keeps about seven days of events
    rpc: https://soroban-testnet.stellar.org
    horizon: https://horizon-testnet.stellar.org # only for the effects
    handler: src/handlers.ts

# yaml-language-server: $schema=./generated/config.schema.json
name: substrate-explorer
compat: 3.8.0 # the Envio release whose config and handler API this project uses
chains:
  - id: 354 # your own number for the chain, as in ENVIO_RPC_URL_354
    ecosystem: substrate
    start_block: 25000000
    metadata: metadata
    handler: src/handlers.ts

# yaml-language-server: $schema=./generated/config.schema.json
name: cosmos
compat: 3.8.0 # the Envio release whose config and handler API this project uses
chains:
  - id: 118 # your own number for the chain, as in ENVIO_RPC_URL_118
    ecosystem: cosmos
    chain_id: cosmoshub-4
    start_block: 28000000 # most nodes keep only recent blocks: raise this, or use an archive node
    handler: src/handlers.ts

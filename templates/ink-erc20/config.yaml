# yaml-language-server: $schema=./generated/config.schema.json
name: ink-erc20
compat: 3.8.0 # the Envio release whose config and handler API this project uses
chains:
  - id: 2006 # your own number for the chain, as in ENVIO_RPC_URL_2006
    ecosystem: substrate
    start_block: 6000000
    metadata: metadata
    handler: src/handlers.ts
    contracts:
      - name: Token
        address: "0x7070707070707070707070707070707070707070707070707070707070707070" # SS58 or hex
        ink_metadata: abis/erc20.json

# yaml-language-server: $schema=./generated/config.schema.json
name: frontier
compat: 3.8.0 # the Envio release whose config and handler API this project uses
chains:
  - id: 2004 # your own number for the chain, as in ENVIO_RPC_URL_2004
    ecosystem: substrate
    start_block: 5000000
    metadata: metadata
    handler: src/handlers.ts
    contracts:
      - name: Token
        address: "0xAcc15dC74880C9944775448304B263D191c6077F" # WGLMR
        abi_file_path: abis/erc20.json

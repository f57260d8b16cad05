# yaml-language-server: $schema=./generated/config.schema.json
name: nft-metadata
compat: 2.32.0 # the Envio release whose config and handler API this project uses
networks:
  - id: 1 # Ethereum
    start_block: 12287507 # where the collection was deployed
    contracts:
      - name: Collection
        address: "0xBC4CA0EdA7647A8aB7C2061c2E118A18a936f13D" # Bored Ape Yacht Club
        handler: src/handlers.ts
        events:
          - event: Transfer(address indexed from, address indexed to, uint256 indexed tokenId)

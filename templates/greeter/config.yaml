# yaml-language-server: $schema=./generated/config.schema.json
name: greeter
compat: 2.32.0 # the Envio release whose config and handler API this project uses
contracts:
  - name: Greeter
    handler: src/handlers.ts
    events:
      - event: NewGreeting(address user, string greeting)
      - event: ClearGreeting(address user)
networks:
  - id: 137 # Polygon
    start_block: 45336336
    contracts:
      - name: Greeter
        address: "0x9D02A17dE4E68545d3a58D3a20BbBE0399E05c9c"
  - id: 59144 # Linea
    start_block: 367801
    contracts:
      - name: Greeter
        address: "0xdEe21B97AB77a16B4b236F952e586cf8408CF32A"
# No entity is shared between chains, so neither chain has to wait for the other.
unordered_multichain_mode: true

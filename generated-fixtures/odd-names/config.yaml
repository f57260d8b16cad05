name: 'odd "names" */'
compat: 2.32.0
networks:
  - id: 4294967296
    start_block: 0
    contracts:
      - name: delete
        address: "0x1000000000000000000000000000000000000001"
        abi_file_path: odd.json
        handler: src/handlers.ts
        events:
          - event: new
          - event: $Quoted
      - name: Promise
        handler: src/handlers.ts
        events:
          - event: constructor(uint256, uint256)

name: savings
version: 1.0.0
compat: 0.0.8
networks:
  - id: 1
    start_block: 0
    contracts:
      - name: Vault
        address: ["0x1000000000000000000000000000000000000001"]
        handler: ./src/handlers.ts
        events:
          - event: Deposit(address indexed from, uint256 amount)
            requiredEntities:
              - name: Saver
                labels: [depositor]
          - event: Opened(address vault)
            requiredEntities: []

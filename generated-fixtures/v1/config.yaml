name: library
compat: 1.3.1
networks:
  - id: 1
    start_block: 0
    contracts:
      - name: Library
        address: "0x1000000000000000000000000000000000000001"
        handler: src/handlers.ts
        events:
          - event: Lent(address indexed Reader, uint256 book, uint256[] alsoRead)
            requiredEntities:
              - name: Book
                labels: [lent]
                arrayLabels: [others]
          - event: BranchOpened(address branch)
            isAsync: true

name: wells
compat: 3.0.0-alpha.18
chains:
  - id: 8453
    start_block: 0
    contracts:
      - name: Field
        address: "0x1000000000000000000000000000000000000001"
        events:
          - event: Dug(address indexed owner, address well, (uint256 depth, bool dry) survey, uint8[] layers)
      - name: Well
        events:
          - event: Drawn(address indexed by, uint256 amount)

name: vaults
chains:
  - id: 1
    start_block: 0
    contracts:
      - name: Hub
        address: "0x1000000000000000000000000000000000000001"
        events:
          - event: Opened(address indexed owner, address vault, (uint256 cap, bool) limits)
      - name: Vault
        events:
          - event: Deposit(address indexed from, uint256 amount)
            field_selection:
              transaction_fields: [hash]
        calls:
          - call: withdraw(uint256 amount, (address to, bool all) terms) returns (uint256)

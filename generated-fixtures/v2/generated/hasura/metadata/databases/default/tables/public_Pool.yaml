table:
  schema: public
  name: Pool
configuration:
  custom_name: Pool
  comment: A market in one token.
  column_config:
    price:
      comment: Unknown until the first swap.
array_relationships:
  - name: swaps
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: Swap
        column_mapping:
          id: pool_id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

table:
  schema: public
  name: Swap
configuration:
  custom_name: Swap
object_relationships:
  - name: pool
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: Pool
        column_mapping:
          pool_id: id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

table:
  schema: public
  name: chain_metadata
configuration:
  custom_name: chain_metadata
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

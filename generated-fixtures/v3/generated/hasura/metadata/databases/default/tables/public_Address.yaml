table:
  schema: public
  name: Address
configuration:
  custom_name: Address
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

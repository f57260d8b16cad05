table:
  schema: public
  name: Publisher
configuration:
  custom_name: Publisher
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

table:
  schema: public
  name: Date
configuration:
  custom_name: Date
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

table:
  schema: public
  name: Model
configuration:
  custom_name: Model
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

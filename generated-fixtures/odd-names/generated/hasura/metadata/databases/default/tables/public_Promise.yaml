table:
  schema: public
  name: Promise
configuration:
  custom_name: Promise
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

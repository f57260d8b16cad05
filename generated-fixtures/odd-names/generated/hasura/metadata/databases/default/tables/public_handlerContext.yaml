table:
  schema: public
  name: handlerContext
configuration:
  custom_name: handlerContext
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

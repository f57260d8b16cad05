table:
  schema: public
  name: string
configuration:
  custom_name: string
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

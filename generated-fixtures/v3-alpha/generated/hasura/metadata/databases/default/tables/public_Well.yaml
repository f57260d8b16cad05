table:
  schema: public
  name: Well
configuration:
  custom_name: Well
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

table:
  schema: public
  name: _meta
configuration:
  custom_name: _meta
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

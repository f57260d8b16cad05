table:
  schema: public
  name: profile
configuration:
  custom_name: profile
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
      allow_aggregations: true
    comment: Managed by Sluice

table:
  schema: public
  name: raw_events
configuration:
  custom_name: raw_events
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

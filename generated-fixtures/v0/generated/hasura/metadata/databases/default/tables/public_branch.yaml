table:
  schema: public
  name: branch
configuration:
  custom_name: branch
array_relationships:
  - name: saversMap
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: saver
        column_mapping:
          id: branch
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
      allow_aggregations: true
    comment: Managed by Sluice

table:
  schema: public
  name: saver
configuration:
  custom_name: saver
object_relationships:
  - name: branchMap
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: branch
        column_mapping:
          branch: id
    comment: Managed by Sluice
  - name: profileMap
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: profile
        column_mapping:
          id: saver_id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
      allow_aggregations: true
    comment: Managed by Sluice

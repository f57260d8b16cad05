table:
  schema: public
  name: Author
configuration:
  custom_name: Author
object_relationships:
  - name: publisher
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: Publisher
        column_mapping:
          publisher_id: id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

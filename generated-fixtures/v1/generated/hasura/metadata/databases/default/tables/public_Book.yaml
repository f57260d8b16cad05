table:
  schema: public
  name: Book
configuration:
  custom_name: Book
object_relationships:
  - name: author
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: Author
        column_mapping:
          author_id: id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

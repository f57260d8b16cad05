table:
  schema: public
  name: class
configuration:
  custom_name: class
  comment: |-
    Ends a comment */ export const injected = 1; /*
    / and starts a line with a slash, "quotes", `ticks` and \ marks.
  column_config:
    delete:
      comment: "*/ also: here; /*"
object_relationships:
  - name: constructor
    using:
      manual_configuration:
        remote_table:
          schema: public
          name: Date
        column_mapping:
          constructor_id: id
    comment: Managed by Sluice
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

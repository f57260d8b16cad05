table:
  schema: public
  name: Vault
configuration:
  custom_name: Vault
select_permissions:
  - role: public
    permission:
      columns: "*"
      filter: {}
    comment: Managed by Sluice

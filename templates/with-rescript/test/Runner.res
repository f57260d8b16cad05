@module("node:test") external test: (string, unit => promise<unit>) => unit = "test"
@module("node:assert/strict") external deepEqual: ('value, 'value) => unit = "deepEqual"

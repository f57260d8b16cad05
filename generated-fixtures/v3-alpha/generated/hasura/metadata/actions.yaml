actions: []
custom_types:
  enums: []
  input_objects: []
  objects: []
  scalars: []

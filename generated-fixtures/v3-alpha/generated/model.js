// Written by "envio codegen", which overwrites any change.

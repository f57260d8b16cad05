// Written by "envio codegen", which overwrites any change.
export * from "../../model.js";

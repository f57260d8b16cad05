// Written by "envio codegen", which overwrites any change.
export * from "../index.js";

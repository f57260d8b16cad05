// Written by "envio codegen", which overwrites any change.
// @ts-nocheck
export * from "../index.js";

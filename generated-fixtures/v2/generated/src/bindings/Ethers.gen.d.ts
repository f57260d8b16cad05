// Written by "envio codegen", which overwrites any change.
export * from "./Ethers.bs.js";

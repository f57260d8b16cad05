// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const api = envio.internal.adapter("v2");

exports.Delete = api.defineContract("delete", ["new", "$Quoted"]);
exports.Promise = api.defineContract("Promise", ["constructor"]);
exports.onBlock = api.onBlock;
exports.onTransaction = api.onTransaction;
exports.contractRegisterOnTransaction = api.contractRegisterOnTransaction;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

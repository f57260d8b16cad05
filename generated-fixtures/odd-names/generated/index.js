// Written by "envio codegen", which overwrites any change.
const envio = require("envio");

exports.Delete = envio.internal.v2.defineContract("delete", ["new", "$Quoted"]);
exports.Promise = envio.internal.v2.defineContract("Promise", ["constructor"]);
exports.onBlock = envio.internal.v2.onBlock;
exports.onTransaction = envio.internal.v2.onTransaction;
exports.contractRegisterOnTransaction = envio.internal.v2.contractRegisterOnTransaction;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

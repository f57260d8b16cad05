// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const api = envio.internal.adapter("v2");

exports.Factory = api.defineContract("Factory", ["PoolCreated"]);
exports.Pool = api.defineContract("Pool", ["Swap", "Paused"], ["swap"]);
exports.onBlock = api.onBlock;
exports.onTransaction = api.onTransaction;
exports.contractRegisterOnTransaction = api.contractRegisterOnTransaction;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

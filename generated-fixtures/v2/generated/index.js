// Written by "envio codegen", which overwrites any change.
const envio = require("envio");

exports.Factory = envio.internal.v2.defineContract("Factory", ["PoolCreated"]);
exports.Pool = envio.internal.v2.defineContract("Pool", ["Swap", "Paused"], ["swap"]);
exports.onBlock = envio.internal.v2.onBlock;
exports.onTransaction = envio.internal.v2.onTransaction;
exports.contractRegisterOnTransaction = envio.internal.v2.contractRegisterOnTransaction;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

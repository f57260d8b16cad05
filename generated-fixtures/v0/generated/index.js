// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const api = envio.internal.adapter("v0");

const contract0 = api.defineContract("Vault", ["Deposit", "Opened"]);
exports.VaultContract = contract0.dotted;
exports.VaultContract_registerDepositLoadEntities = contract0.flat.Deposit.loader;
exports.VaultContract_Deposit_loader = contract0.flat.Deposit.loader;
exports.VaultContract_registerDepositHandler = contract0.flat.Deposit.handler;
exports.VaultContract_Deposit_handler = contract0.flat.Deposit.handler;
exports.VaultContract_registerOpenedLoadEntities = contract0.flat.Opened.loader;
exports.VaultContract_Opened_loader = contract0.flat.Opened.loader;
exports.VaultContract_registerOpenedHandler = contract0.flat.Opened.handler;
exports.VaultContract_Opened_handler = contract0.flat.Opened.handler;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

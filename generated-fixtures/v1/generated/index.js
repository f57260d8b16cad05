// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const api = envio.internal.adapter("v1");

const contract0 = api.defineContract("Library", ["Lent", "BranchOpened"], "object");
exports.LibraryContract = contract0.dotted;
exports.LibraryContract_Lent_loader = contract0.flat.Lent.loader;
exports.LibraryContract_Lent_handler = contract0.flat.Lent.handler;
exports.LibraryContract_Lent_handlerAsync = contract0.flat.Lent.handlerAsync;
exports.LibraryContract_BranchOpened_loader = contract0.flat.BranchOpened.loader;
exports.LibraryContract_BranchOpened_handler = contract0.flat.BranchOpened.handler;
exports.LibraryContract_BranchOpened_handlerAsync = contract0.flat.BranchOpened.handlerAsync;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");

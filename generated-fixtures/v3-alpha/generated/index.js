// Written by "envio codegen", which overwrites any change.
const envio = require("envio");

exports.Field = envio.internal.alpha.defineContract("Field", ["Dug"]);
exports.Well = envio.internal.alpha.defineContract("Well", ["Drawn"]);
exports.indexer = envio.internal.alpha.indexer;
exports.onBlock = envio.internal.alpha.onBlock;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");
exports.createTestIndexer = envio.createTestIndexer;

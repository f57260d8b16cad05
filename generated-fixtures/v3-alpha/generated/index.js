// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const api = envio.internal.adapter("v3-alpha");

exports.Field = api.defineContract("Field", ["Dug"]);
exports.Well = api.defineContract("Well", ["Drawn"]);
exports.indexer = api.indexer;
exports.onBlock = api.onBlock;
exports.BigDecimal = envio.BigDecimal;
exports.TestHelpers = envio.internal.testing.defineTestHelpers(__dirname, "..", "../config.yaml");
exports.createTestIndexer = envio.createTestIndexer;

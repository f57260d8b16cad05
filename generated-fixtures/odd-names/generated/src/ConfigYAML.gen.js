// Written by "envio codegen", which overwrites any change.
exports.getConfigByChainId = require("envio").internal.config.chainConfig;
exports.getGeneratedByChainId = require("envio").internal.config.chainConfig;

// Written by "envio codegen", which overwrites any change.
module.exports = require("./TestHelpers.gen.js");

// Written by "envio codegen", which overwrites any change.
module.exports = require("./Ethers.bs.js");

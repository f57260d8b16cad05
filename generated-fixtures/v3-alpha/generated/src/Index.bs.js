// Written by "envio codegen", which overwrites any change.
process.argv.splice(2, 0, "start");
require("../envio.js");

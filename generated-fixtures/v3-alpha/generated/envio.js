// Written by "envio codegen", which overwrites any change.
const root = require("node:path").join(__dirname, "..");
process.argv.push("--directory", root, "--config", "config.yaml", "--output-directory", __dirname);
require("envio/dist/cli/main.js");

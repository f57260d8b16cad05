// Written by "envio codegen", which overwrites any change.
const members = require("../index.js").TestHelpers.MockDb;

exports.createMockDb = members.createMockDb;

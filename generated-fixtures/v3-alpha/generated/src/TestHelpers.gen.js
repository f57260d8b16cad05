// Written by "envio codegen", which overwrites any change.
const members = require("../index.js").TestHelpers;

exports.MockDb = members.MockDb;
exports.Addresses = members.Addresses;
exports.Field = members.Field;
exports.Well = members.Well;

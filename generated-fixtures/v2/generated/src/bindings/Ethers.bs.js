// Written by "envio codegen", which overwrites any change.
const { internal, TestHelpers } = require("envio");

exports.ethAddressToString = internal.v1.Ethers.ethAddressToString;
exports.ethAddressToStringLower = internal.v1.Ethers.ethAddressToStringLower;
exports.Constants = internal.v1.Ethers.Constants;
exports.$$BigInt = internal.v1.Ethers.$$BigInt;
exports.getAddressFromString = internal.v1.Ethers.getAddressFromString;
exports.getAddressFromStringUnsafe = internal.v1.Ethers.getAddressFromStringUnsafe;
Object.defineProperty(exports, "Addresses", { enumerable: true, get: function () { return TestHelpers.Addresses; } });

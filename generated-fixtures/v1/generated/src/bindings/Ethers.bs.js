// Written by "envio codegen", which overwrites any change.
const envio = require("envio");
const { TestHelpers } = envio;
const { Ethers } = envio.internal.adapter("v1");

exports.ethAddressToString = Ethers.ethAddressToString;
exports.ethAddressToStringLower = Ethers.ethAddressToStringLower;
exports.Constants = Ethers.Constants;
exports.$$BigInt = Ethers.$$BigInt;
exports.getAddressFromString = Ethers.getAddressFromString;
exports.getAddressFromStringUnsafe = Ethers.getAddressFromStringUnsafe;
Object.defineProperty(exports, "Addresses", { enumerable: true, get: function () { return TestHelpers.Addresses; } });

// Written by "envio codegen", which overwrites any change.
const envio = require("envio");

exports.ethAddressToString = envio.internal.v1.Ethers.ethAddressToString;
exports.ethAddressToStringLower = envio.internal.v1.Ethers.ethAddressToStringLower;
exports.Constants = envio.internal.v1.Ethers.Constants;
exports.$$BigInt = envio.internal.v1.Ethers.$$BigInt;
exports.getAddressFromString = envio.internal.v1.Ethers.getAddressFromString;
exports.getAddressFromStringUnsafe = envio.internal.v1.Ethers.getAddressFromStringUnsafe;
exports.Addresses = envio.TestHelpers.Addresses;

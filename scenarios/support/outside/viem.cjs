module.exports = requireOutside("viem");

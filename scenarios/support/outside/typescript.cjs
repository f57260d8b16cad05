module.exports = requireOutside("typescript");

module.exports = requireOutside("playwright-core");

module.exports = requireOutside("ts-morph");

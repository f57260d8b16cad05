// Jest loads every module anew for each suite. These large libraries hold no state that a test changes, so a worker
// loads them once, with Node's own `require`. jest.config.js maps their names to the files in `outside/`.
const { TestEnvironment } = require("jest-environment-node");
const compileLess = require("./compile-less.cjs");

compileLess();

module.exports = class extends TestEnvironment {
  constructor(...args) {
    super(...args);
    this.global.requireOutside = require;
  }
};

// A long suite that starts late leaves the other workers idle at the end. Jest knows how long each takes only from an
// earlier run, and otherwise goes by the size of its file.
const { relative, sep } = require("node:path");
const { default: Sequencer } = require("@jest/test-sequencer");

/** The longest suites, then the other scenarios. Unit tests are short, and fill the last gaps. */
const FIRST = [
  "scenarios/install/",
  "scenarios/init/",
  "scenarios/api/",
  "scenarios/console/",
  "scenarios/redeploy/",
  "scenarios/import/",
  "scenarios/commands/",
  "scenarios/examples/",
  "generated-fixtures/",
  "scenarios/dialects/",
  "scenarios/",
];

function rank({ path, context }) {
  const name = relative(context.config.rootDir, path).replaceAll(sep, "/");
  const index = FIRST.findIndex((start) => name.startsWith(start));
  return index < 0 ? FIRST.length : index;
}

module.exports = class extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests);
    return sorted.every(({ duration }) => duration !== undefined) ? sorted : sorted.sort((a, b) => rank(a) - rank(b));
  }
};

/** `describe` for suites that need something a user's machine may lack. They skip by name, but fail under CI. */
export function describeIf(available: boolean, what: string) {
  return (name: string, body: () => void) => {
    if (available) return describe(name, body);
    if (process.env.CI === "true") {
      return test(name, () => {
        throw new Error(`This suite needs ${what}, which is missing.`);
      });
    }
    process.stderr.write(`Skipped "${name}": it needs ${what}.\n`);
    return test.skip(`${name} (needs ${what})`, () => {});
  };
}

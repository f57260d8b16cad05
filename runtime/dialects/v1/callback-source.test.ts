import { mayRegister, toCall } from "./callback-source.js";

const compile = (source: string) => new Function(`return (${source})`)();

test.each([
  ["(event, context) => [event, context]", false],
  ["(event, context) => [event, context]", true],
  ["({ event, context }) => [event, context]", false],
  ["async ({ context, event }) => [event, context]", true],
  ["function named({ event: e, context: c }, unused) { return [e, c]; }", true],
  ["(args) => [args.event, args.context]", false],
  ["(...args) => args", true],
])("%s gets its arguments where the positional style is %s", async (source, isPositional) => {
  expect(await toCall(compile(source), isPositional)("E", "C")).toEqual(["E", "C"]);
});

test.each([
  "(event, context) => { context.User.load(event.params.user); }",
  "({event,context})=>{context.User.load(String(event.params.id));context?.log.info('x')}",
  "function ({ context: c, event }) { c\n.User.load(event.params.user); }",
])("%s cannot register a contract", (source) => {
  expect(mayRegister(compile(source))).toBe(false);
});

test.each([
  "({ event, context }) => context.contractRegistration.addPool(event.params.pool)",
  "({ event, context }) => helper(event, context)",
  "(event, c) => helper({ event, c })",
  "(event, c) => helper({ ...c })",
  "(event, c) => c[key].addPool(event.params.pool)",
  "function (event, context) { helper(...arguments); }",
  "(args) => helper(args)",
  "args => helper(args)",
  "({ event, context: { User, ...rest } }) => helper(rest)",
  "({ event, ...rest }) => helper(rest)",
  "((event, context) => context.User.load(1)).bind(null)",
])("%s may register a contract", (source) => {
  expect(mayRegister(compile(source))).toBe(true);
});

module Assert = {
  @module("assert") external equal: ('a, 'a, ~message: string=?) => unit = "equal"
  @module("assert") external notEqual: ('a, 'a, ~message: string=?) => unit = "notEqual"
  @module("assert") external strictEqual: ('a, 'a, ~message: string=?) => unit = "strictEqual"
  @module("assert") external deepEqual: ('a, 'a, ~message: string=?) => unit = "deepEqual"
  @module("assert") external notDeepEqual: ('a, 'a, ~message: string=?) => unit = "notDeepEqual"
  @module("assert")
  external deepStrictEqual: ('a, 'a, ~message: string=?) => unit = "deepStrictEqual"
  @module("assert") external deep_equal: ('a, 'a) => unit = "deepEqual"
  @module("assert") external ok: (bool, ~message: string=?) => unit = "ok"
  @module("assert") external fail: string => 'a = "fail"
  @module("assert")
  external throws: (unit => 'a, ~error: 'error=?, ~message: string=?) => unit = "throws"
}

// A curried callback has a parameter, which mocha would take for `done` and wait for.
module Mocha = {
  let describe: (string, unit => unit) => unit = %raw(
    "(name, run) => globalThis.describe(name, () => run())"
  )
  let describe_only: (string, unit => unit) => unit = %raw(
    "(name, run) => globalThis.describe.only(name, () => run())"
  )
  let describe_skip: (string, unit => unit) => unit = %raw(
    "(name, run) => globalThis.describe.skip(name, () => run())"
  )
  let it: (string, unit => unit) => unit = %raw("(name, run) => globalThis.it(name, () => run())")
  let it_only: (string, unit => unit) => unit = %raw(
    "(name, run) => globalThis.it.only(name, () => run())"
  )
  let it_skip: (string, unit => unit) => unit = %raw(
    "(name, run) => globalThis.it.skip(name, () => run())"
  )
  let before: (unit => unit) => unit = %raw("(run) => globalThis.before(() => run())")
  let after: (unit => unit) => unit = %raw("(run) => globalThis.after(() => run())")
  let beforeEach: (unit => unit) => unit = %raw("(run) => globalThis.beforeEach(() => run())")
  let afterEach: (unit => unit) => unit = %raw("(run) => globalThis.afterEach(() => run())")
}

include Mocha

module Async = {
  let it: (string, unit => promise<unit>) => unit = %raw(
    "(name, run) => globalThis.it(name, () => run())"
  )
  let it_only: (string, unit => promise<unit>) => unit = %raw(
    "(name, run) => globalThis.it.only(name, () => run())"
  )
  let it_skip: (string, unit => promise<unit>) => unit = %raw(
    "(name, run) => globalThis.it.skip(name, () => run())"
  )
  let before: (unit => promise<unit>) => unit = %raw("(run) => globalThis.before(() => run())")
  let after: (unit => promise<unit>) => unit = %raw("(run) => globalThis.after(() => run())")
  let beforeEach: (unit => promise<unit>) => unit = %raw(
    "(run) => globalThis.beforeEach(() => run())"
  )
  let afterEach: (unit => promise<unit>) => unit = %raw(
    "(run) => globalThis.afterEach(() => run())"
  )
}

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

module Mocha = {
  @val external describe: (string, unit => unit) => unit = "describe"
  @val external describe_only: (string, unit => unit) => unit = "describe.only"
  @val external describe_skip: (string, unit => unit) => unit = "describe.skip"
  @val external it: (string, unit => unit) => unit = "it"
  @val external it_only: (string, unit => unit) => unit = "it.only"
  @val external it_skip: (string, unit => unit) => unit = "it.skip"
  @val external before: (unit => unit) => unit = "before"
  @val external after: (unit => unit) => unit = "after"
  @val external beforeEach: (unit => unit) => unit = "beforeEach"
  @val external afterEach: (unit => unit) => unit = "afterEach"
}

include Mocha

module Async = {
  @val external it: (string, unit => promise<unit>) => unit = "it"
  @val external it_only: (string, unit => promise<unit>) => unit = "it.only"
  @val external it_skip: (string, unit => promise<unit>) => unit = "it.skip"
  @val external before: (unit => promise<unit>) => unit = "before"
  @val external after: (unit => promise<unit>) => unit = "after"
  @val external beforeEach: (unit => promise<unit>) => unit = "beforeEach"
  @val external afterEach: (unit => promise<unit>) => unit = "afterEach"
}

type logger = {
  debug: 'params. (string, ~params: 'params=?) => unit,
  info: 'params. (string, ~params: 'params=?) => unit,
  warn: 'params. (string, ~params: 'params=?) => unit,
  error: 'params. (string, ~params: 'params=?) => unit,
  errorWithExn: (string, exn) => unit,
}

/** The schemas of an effect's input and output. */
module S = {
  type t<'value>
  type fields = {field: 'value. (string, t<'value>) => 'value}

  @module("envio") @scope("S") external string: t<string> = "string"
  @module("envio") @scope("S") external bool: t<bool> = "boolean"
  @module("envio") @scope("S") external int: t<int> = "int32"
  @module("envio") @scope("S") external float: t<float> = "number"
  @module("envio") @scope("S") external bigint: t<BigInt.t> = "bigint"
  @module("envio") @scope("S") external bigDecimal: t<BigDecimal.t> = "bigDecimal"
  @module("envio") @scope("S") external address: t<Address.t> = "address"
  @module("envio") @scope("S") external option: t<'value> => t<option<'value>> = "optional"
  @module("envio") @scope("S") external array: t<'value> => t<array<'value>> = "array"
  @module("envio") @scope("S") external dict: t<'value> => t<Js.Dict.t<'value>> = "record"
  @module("envio") @scope("S") external object: (fields => 'value) => t<'value> = "object"
}

type effect<'input, 'output>

type rateLimit
/** `per` is in milliseconds. */
@obj
external limit: (~calls: int, ~per: int) => rateLimit = ""
@val external unlimited: rateLimit = "false"

type effectOptions<'input, 'output> = {
  name: string,
  input: S.t<'input>,
  output: S.t<'output>,
  rateLimit?: rateLimit,
  cache?: bool,
  crossChain?: bool,
}

type effectChain = {id: int}

type effectContext = {
  log: logger,
  effect: 'input 'output. (effect<'input, 'output>, 'input) => promise<'output>,
  mutable cache: bool,
  chain: effectChain,
}

type effectArgs<'input> = {input: 'input, context: effectContext}

@module("envio")
external createEffect: (
  effectOptions<'input, 'output>,
  effectArgs<'input> => promise<'output>,
) => effect<'input, 'output> = "createEffect"

@module("envio")
external experimental_createEffect: (
  effectOptions<'input, 'output>,
  effectArgs<'input> => promise<'output>,
) => effect<'input, 'output> = "experimental_createEffect"

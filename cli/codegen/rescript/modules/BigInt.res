type t = bigint

@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external zero: t = "zero"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external fromInt: int => t = "fromInt"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external fromString: string => option<t> = "fromString"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external fromStringUnsafe: string => t = "fromStringUnsafe"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external toString: t => string = "toString"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external toInt: t => option<int> = "toInt"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external toFloat: t => float = "toFloat"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external add: (t, t) => t = "add"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external sub: (t, t) => t = "sub"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external mul: (t, t) => t = "mul"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external div: (t, t) => t = "div"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external pow: (t, t) => t = "pow"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external mod: (t, t) => t = "mod"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external eq: (t, t) => bool = "eq"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external neq: (t, t) => bool = "neq"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external gt: (t, t) => bool = "gt"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external gte: (t, t) => bool = "gte"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external lt: (t, t) => bool = "lt"
@module("envio") @scope(("internal", "v1", "Ethers", "$$BigInt"))
external lte: (t, t) => bool = "lte"

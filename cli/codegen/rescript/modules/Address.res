// These modules hold types and externals only, so that handlers' compiled code imports none of them.

type t

external toString: t => string = "%identity"
external unsafeFromString: string => t = "%identity"

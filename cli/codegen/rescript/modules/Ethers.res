type ethAddress = Address.t

module BigInt = BigInt

external ethAddressToString: ethAddress => string = "%identity"
@send external ethAddressToStringLower: ethAddress => string = "toLowerCase"
@module("envio") @scope(("internal", "v1", "Ethers"))
external getAddressFromString: string => option<ethAddress> = "getAddressFromString"
@module("envio") @scope(("internal", "v1", "Ethers"))
external getAddressFromStringUnsafe: string => ethAddress = "getAddressFromStringUnsafe"

module Constants = {
  @module("envio") @scope(("internal", "v1", "Ethers", "Constants"))
  external zeroAddress: ethAddress = "zeroAddress"
}

module Addresses = {
  @module("envio") @scope(("TestHelpers", "Addresses"))
  external defaultAddress: ethAddress = "defaultAddress"
  @module("envio") @scope(("TestHelpers", "Addresses"))
  external mockAddresses: array<ethAddress> = "mockAddresses"
}

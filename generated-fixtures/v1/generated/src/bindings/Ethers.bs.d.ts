// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $v1 from "envio/dist/runtime/dialects/v1/api.js";
export type ethAddress = string;
export type BigInt_t = bigint;
export declare const ethAddressToString: typeof $v1.Ethers.ethAddressToString;
export declare const ethAddressToStringLower: typeof $v1.Ethers.ethAddressToStringLower;
export declare const Constants: typeof $v1.Ethers.Constants;
export declare const $$BigInt: typeof $v1.Ethers.$$BigInt;
export declare const getAddressFromString: typeof $v1.Ethers.getAddressFromString;
export declare const getAddressFromStringUnsafe: typeof $v1.Ethers.getAddressFromStringUnsafe;
export declare const Addresses: typeof $envio.TestHelpers.Addresses;

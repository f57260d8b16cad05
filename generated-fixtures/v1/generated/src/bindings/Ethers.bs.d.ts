// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type ethAddress = string;
export type BigInt_t = bigint;
export declare const ethAddressToString: typeof $envio.internal.v1.Ethers.ethAddressToString;
export declare const ethAddressToStringLower: typeof $envio.internal.v1.Ethers.ethAddressToStringLower;
export declare const Constants: typeof $envio.internal.v1.Ethers.Constants;
export declare const $$BigInt: typeof $envio.internal.v1.Ethers.$$BigInt;
export declare const getAddressFromString: typeof $envio.internal.v1.Ethers.getAddressFromString;
export declare const getAddressFromStringUnsafe: typeof $envio.internal.v1.Ethers.getAddressFromStringUnsafe;
export declare const Addresses: typeof $envio.TestHelpers.Addresses;

import { BigNumber } from "bignumber.js";

/** The values of the schema's `BigDecimal`: bignumber.js 9. */
export const BigDecimal: typeof BigNumber = BigNumber;
export type BigDecimal = BigNumber;

/** Envio installed these for its generated code, so projects import them without declaring them. */
const LENT = /^(?:viem|ethers|bignumber\.js)(?:\/|$)/;

/** Whether an import that has failed should be given our own copy of the package. */
export function isLent(specifier: string, error: unknown): boolean {
  const isMissing = error instanceof Error && "code" in error && /^(ERR_)?MODULE_NOT_FOUND$/.test(String(error.code));
  return isMissing && LENT.test(specifier);
}

import { createHash } from "node:crypto";

export type FileKind = "pack" | "addresses" | "answers";

export function digest(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 24);
}

/** Files are named after their content, so two processes that choose one name write the same thing. */
export function fileName(chainId: number, kind: FileKind, content: string | Buffer): string {
  return `${chainId}-${digest(content)}.${kind}`;
}

/** Undefined for a file that is not the cache's. */
export function parseFileName(name: string): { chainId: number; kind: FileKind } | undefined {
  const match = /^(\d+)-[\da-f]{24}\.(pack|addresses|answers)$/.exec(name);
  return match === null ? undefined : { chainId: Number(match[1]), kind: match[2] as FileKind };
}

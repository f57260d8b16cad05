import { SluiceError } from "./errors.js";

/** Environment variables. Only the command line reads `process.env`; everything else is handed this. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** The first of the names that is set and not empty. */
export function readVariable(env: Environment, ...names: string[]): { name: string; value: string } | undefined {
  for (const name of names) {
    const value = env[name]?.trim();
    if (value) return { name, value };
  }
  return undefined;
}

export function readText(env: Environment, ...names: string[]): string | undefined {
  return readVariable(env, ...names)?.value;
}

export function readBoolean(env: Environment, ...names: string[]): boolean | undefined {
  const found = readVariable(env, ...names);
  if (found === undefined) return undefined;
  if (/^(true|1|yes|on)$/i.test(found.value)) return true;
  if (/^(false|0|no|off)$/i.test(found.value)) return false;
  throw new SluiceError(`${found.name} must be true or false, not "${found.value}".`);
}

export type IntegerBounds = { readonly min?: number; readonly max?: number };

export function readInteger(env: Environment, bounds: IntegerBounds, ...names: string[]): number | undefined {
  const found = readVariable(env, ...names);
  if (found === undefined) return undefined;
  const { min = 0, max = Number.MAX_SAFE_INTEGER } = bounds;
  const value = /^\d[\d_]*$/.test(found.value) ? Number(found.value.replaceAll("_", "")) : NaN;
  if (value >= min && value <= max) return value;
  const range = bounds.max === undefined ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new SluiceError(`${found.name} must be a whole number ${range}, not "${found.value}".`);
}

export function readPort(env: Environment, ...names: string[]): number | undefined {
  return readInteger(env, { max: 65_535 }, ...names);
}

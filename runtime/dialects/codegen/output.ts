// What codegen means to write, as plain data. Comparing it with the last run's needs no compiler.

/** Source text, or an object type. Names and descriptions from the user belong in members, which are escaped. */
export type Type = string | readonly Member[];

export type Member = {
  readonly name: string;
  readonly type: Type;
  readonly optional?: boolean;
  readonly docs?: string | undefined;
};

/** A name may be a type, a value or both. */
export type Export = {
  readonly name: string;
  readonly docs?: string | undefined;
  readonly typeParameters?: readonly string[];
  readonly type?: Type;
  /** The type of the value. */
  readonly value?: Type;
};

export type Declarations = {
  /** Modules by the name under which they are imported. A `$` keeps it apart from all GraphQL names. */
  readonly imports: Readonly<Record<string, string>>;
  readonly exports: readonly Export[];
  /** Additions to the module "envio". */
  readonly augmentation?: { readonly generatedTypes: readonly Member[]; readonly exports: readonly Export[] };
};

/** By absolute path. */
export type Output = Record<string, string | Declarations>;

export const HEADER = '// Written by "envio codegen", which overwrites any change.';

/** A string literal. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

export function union(members: readonly string[]): string {
  return members.length === 0 ? "never" : members.join(" | ");
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

export function toIdentifier(name: string): string {
  return name.replace(/[^\w$]/g, "_").replace(/^(?=\d|$)/, "_");
}

/** `.name`, or `["na me"]`. */
export function access(name: string): string {
  return isIdentifier(name) ? `.${name}` : `[${quote(name)}]`;
}

/** Words that cannot name a type or a constant. */
const RESERVED = new Set(
  `abstract any arguments as asserts await bigint boolean break case catch class const continue debugger declare default
  delete do else enum eval export extends false finally for function globalThis if implements import in infer instanceof
  interface intrinsic keyof let never new null number object package private protected public readonly return static
  string super switch symbol this throw true try type typeof undefined unique unknown var void while with
  yield`.split(/\s+/),
);

export function isReserved(name: string): boolean {
  return RESERVED.has(name);
}

/** Joins a type and a value of one name. Where two claim the same, the earlier keeps it. */
export function mergeExports(exports: readonly Export[]): Export[] {
  const merged = new Map<string, Export>();
  for (const next of exports) {
    const name = toIdentifier(next.name);
    const earlier = merged.get(name);
    const typed = earlier?.type === undefined ? next : earlier;
    merged.set(name, { ...typed, name, value: earlier?.value ?? next.value });
  }
  return [...merged.values()];
}

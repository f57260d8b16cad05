export function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

export function uncapitalize(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Each thing under its own name, and under the other spellings that no other thing's name takes. */
export function bySpelling<Thing>(
  named: readonly (readonly [string, Thing])[],
  ...spellings: ((name: string) => string)[]
): Map<string, Thing> {
  const things = new Map(named);
  for (const spell of spellings) {
    for (const [name, thing] of named) if (!things.has(spell(name))) things.set(spell(name), thing);
  }
  return things;
}

/** For hints: `It has: a, b.` */
export function listNames(lead: string, names: readonly string[]): string {
  return `${lead}: ${names.length === 0 ? "none" : names.join(", ")}.`;
}

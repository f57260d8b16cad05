/**
 * Callers share one result, and one that sorted it would change what the next sees, depending on the batch size.
 * Only arrays and plain objects are copied: instances, such as a BigDecimal, are passed on as they are.
 */
export function copyOutput(value: unknown, copies = new Map<object, unknown>()): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (Array.isArray(value)) {
    const copy: unknown[] = [];
    copies.set(value, copy);
    for (const element of value) copy.push(copyOutput(element, copies));
    return copy;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy: Record<string, unknown> = { ...value };
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyOutput(copy[key], copies);
  return copy;
}

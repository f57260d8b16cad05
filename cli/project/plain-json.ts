/** A copy with no undefined keys, so that the model equals what storing it or sending it to a child gives back. */
export function plainJson<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}

import type { AbiEvent, AbiParameter } from "abitype";

/** An event as a config names it. */
export function signatureOf({ name, inputs }: AbiEvent): string {
  const parameters = inputs.map((input) => `${typeOf(input)}${input.indexed ? " indexed" : ""} ${input.name}`);
  return `${name}(${parameters.join(", ")})`;
}

function typeOf(parameter: AbiParameter): string {
  if (!("components" in parameter)) return parameter.type;
  const components = parameter.components.map((component) => `${typeOf(component)} ${component.name}`);
  return `(${components.join(", ")})${parameter.type.slice("tuple".length)}`;
}

import type { AbiParameter } from "abitype";
import { asLogged, type Column, componentsOf, elementOf, isInteger, type Table } from "./tables.js";

/** A made-up value of a parameter. */
export type Sample =
  | { readonly kind: "integer" | "boolean" | "address" | "text"; readonly name: string; readonly text: string }
  | { readonly kind: "list" | "tuple"; readonly name: string; readonly parts: readonly Sample[] };

/** One for each parameter. They differ from one another, so a test notices a value in the wrong field. */
export function samplesOf({ event }: Table): Sample[] {
  let count = 0;
  function sample(parameter: AbiParameter): Sample {
    const { name = "", type } = parameter;
    const element = elementOf(parameter);
    if (element !== undefined) return { kind: "list", name, parts: [sample(element)] };
    const parts = componentsOf(parameter)?.map(sample);
    if (parts !== undefined) return { kind: "tuple", name, parts };

    const digits = String((count++ % 99) + 1);
    if (isInteger(parameter)) return { kind: "integer", name, text: digits };
    if (type === "bool") return { kind: "boolean", name, text: String(count % 2 === 1) };
    if (type === "address") return { kind: "address", name, text: `0x${digits.padStart(40, "0")}` };
    if (type === "string") return { kind: "text", name, text: `text ${digits}` };
    return { kind: "text", name, text: `0x${digits.padStart(2 * Number(type.slice("bytes".length) || 1), "0")}` };
  }
  return event.inputs.map(asLogged).map(sample);
}

/** The part of the samples that a column holds. */
export function sampleIn({ path: [name, ...positions] }: Column, samples: readonly Sample[]): Sample {
  let found = samples.find((sample) => sample.name === name);
  for (const position of positions) found = found && "parts" in found ? found.parts[position] : undefined;
  if (found === undefined) throw new Error(`There is no sample for ${name}.`);
  return found;
}

/** The sample as a Json field holds it. */
export function jsonOf(sample: Sample): string {
  if (!("parts" in sample)) return sample.kind === "boolean" ? sample.text : `"${sample.text}"`;
  if (sample.kind === "list") return `[${sample.parts.map(jsonOf).join(", ")}]`;
  return `{ ${sample.parts.map((part) => `"${part.name}": ${jsonOf(part)}`).join(", ")} }`;
}

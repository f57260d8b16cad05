import { z } from "zod";
import { ADDRESS_PATTERN, configShape, NUMBER_PATTERN, shapes } from "./config/config-shape.js";
import { ecosystemChainShape } from "./config/ecosystem-chains.js";

type JsonSchema = z.core.JSONSchema.BaseSchema;

const variable: JsonSchema = { type: "string", pattern: "\\$\\{" };

/** A JSON Schema (draft 7) of `config.yaml`, for editors. It covers every dialect, EVM chains and those named. */
export function configJsonSchema(ecosystems: readonly string[] = []): object {
  const chains = shapes.list(z.union([shapes.chain, ...ecosystems.map(ecosystemChainShape)])).optional();
  const shape = ecosystems.length === 0 ? configShape : configShape.extend({ chains });
  const schema = z.toJSONSchema(shape, { target: "draft-7", override: widen });
  return { ...schema, title: "Sluice config", oneOf: [{ required: ["networks"] }, { required: ["chains"] }] };
}

/** An editor sees the file before interpolation, and with YAML's own idea of each scalar's type. */
function widen({ jsonSchema: schema, path }: { jsonSchema: JsonSchema; path: (string | number)[] }): void {
  const others = path.at(-1) === "compat" ? [{ type: "number" } as const] : otherSpellings(schema);
  if (others === undefined) return;
  const { description: _description, ...strict } = schema;
  for (const key of Object.keys(strict)) delete schema[key];
  schema.anyOf = [strict, ...others];
}

function otherSpellings({ type, pattern, enum: choices }: JsonSchema): JsonSchema[] | undefined {
  if (type === "integer" || type === "number") return [{ type: "string", pattern: NUMBER_PATTERN.source }, variable];
  if (type === "boolean") return [{ enum: ["true", "false", "yes", "no", "on", "off"] }, variable];
  if (choices) return [variable];
  // An unquoted address is a number to YAML.
  return pattern === ADDRESS_PATTERN.source ? [{ type: "number" }, variable] : undefined;
}

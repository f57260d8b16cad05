import { z } from "zod";
import { SluiceError } from "../../../model/errors.js";
import { type PortableType, PortableTypes } from "../metadata/portable-types.js";
import { type ScaleType, type StructType, UNIT } from "../scale/types.js";

export type InkAbi = {
  readonly version: 3 | 4 | 5;
  readonly events: readonly InkEvent[];
  readonly messages: readonly InkMessage[];
  readonly constructors: readonly InkMessage[];
};

export type InkEvent = {
  readonly label: string;
  readonly type: StructType;
  readonly indexedCount: number;
  /** From v5, unless the event is anonymous. */
  readonly signatureTopic: string | undefined;
  readonly docs: string;
};

export type InkMessage = {
  readonly label: string;
  readonly selector: string;
  readonly type: StructType;
  /** As it is encoded, and as the message itself gives it: from v4 a `Result` of the language's own is around that. */
  readonly encoded: ScaleType;
  readonly returns: ScaleType;
  readonly docs: string;
};

const id = z.int().min(0);
const docs = z.array(z.string()).nullish();
const fields = z.array(z.object({ name: z.string().nullish(), type: id })).default([]);
const args = z.array(z.object({ label: z.string(), type: z.object({ type: id }), indexed: z.boolean().optional() }));
const message = z.object({
  label: z.string(),
  selector: z.string().regex(/^0x[\da-f]{8}$/i),
  args,
  returnType: z.object({ type: id }).nullish(),
  docs,
});
const definition = z.object({
  composite: z.object({ fields }).optional(),
  variant: z.object({ variants: z.array(z.object({ name: z.string(), index: id, fields })).default([]) }).optional(),
  sequence: z.object({ type: id }).optional(),
  array: z.object({ type: id, len: id }).optional(),
  tuple: z.array(id).optional(),
  compact: z.object({ type: id }).optional(),
  primitive: z.string().optional(),
});
const fileShape = z.object({
  spec: z.object({
    constructors: z.array(message),
    messages: z.array(message),
    events: z.array(z.object({ label: z.string(), args, signature_topic: z.string().nullish(), docs })),
  }),
  types: z.array(z.object({ id, type: z.object({ path: z.array(z.string()).default([]), def: definition }) })),
});
const envelope = z.looseObject({ version: z.union([z.string(), z.number()]).optional(), V3: z.unknown().optional() });

/** The part of a contract's `.json` or `.contract` file that describes its interface. Errors call the file `what`. */
export function checkInkMetadata(
  json: unknown,
  what: string,
): z.output<typeof fileShape> & { version: InkAbi["version"] } {
  const file = envelope.safeParse(json).data ?? {};
  const stated =
    Object.keys(file)
      .find((key) => /^V\d$/.test(key))
      ?.slice(1) ?? file.version;
  const version = ([3, 4, 5] as const).find((one) => one === Number(stated));
  if (version === undefined) {
    const cause = /^\d+$/.test(String(stated))
      ? `is ink! v${stated} metadata`
      : "is not ink! metadata of a known version";
    const hint =
      Number(stated) === 6
        ? "ink! v6 runs on the Revive pallet, whose events and calls onEvent and onCall give raw."
        : undefined;
    throw new SluiceError(`${what} ${cause}, and Sluice reads v3, v4 and v5.`, { hint });
  }
  const { data, error } = fileShape.safeParse(file.V3 ?? file);
  if (data === undefined)
    throw new SluiceError(`${what} is not valid ink! metadata: look at ${error.issues[0]?.path.join(".")}.`);
  return { version, ...data };
}

const parsed = new WeakMap<object, InkAbi>();

export function inkAbiOf(contract: { readonly name: string; readonly metadata: unknown }): InkAbi {
  let abi = parsed.get(contract);
  if (abi === undefined) parsed.set(contract, (abi = build(checkInkMetadata(contract.metadata, contract.name))));
  return abi;
}

function build({ version, spec, types: entries }: ReturnType<typeof checkInkMetadata>): InkAbi {
  const types = new PortableTypes(
    new Map(entries.map(({ id, type: { path, def } }) => [id, { path, params: new Map(), def: portable(def) }])),
  );
  const common = (
    item: Pick<z.output<typeof message>, "label" | "args" | "docs">,
  ): Pick<InkEvent, "label" | "type" | "docs"> => ({
    label: item.label,
    type: types.struct(
      item.label,
      item.args.map(({ label, type }) => ({ name: label, type: type.type })),
    ),
    docs: (item.docs ?? []).map((line) => line.trim()).join(" "),
  });
  const messageOf = (item: z.output<typeof message>): InkMessage => {
    const encoded = item.returnType ? types.get(item.returnType.type) : UNIT;
    const returns = version > 3 && encoded.kind === "enum" ? (encoded.variants[0]?.type ?? UNIT) : encoded;
    return { ...common(item), selector: item.selector.toLowerCase(), encoded, returns };
  };
  // From v5, events of two modules can share a label.
  const labels = spec.events.map(({ label }) => label);
  const events = spec.events.map((event, place) => {
    const earlier = labels.slice(0, place).filter((label) => label === event.label).length;
    return {
      ...common({ ...event, label: earlier === 0 ? event.label : `${event.label}_${earlier + 1}` }),
      indexedCount: event.args.filter(({ indexed }) => indexed).length,
      signatureTopic: event.signature_topic?.toLowerCase(),
    };
  });
  return { version, events, messages: spec.messages.map(messageOf), constructors: spec.constructors.map(messageOf) };
}

function portable(def: z.output<typeof definition>): PortableType["def"] {
  const named = (list: z.output<typeof fields>): { name: string | undefined; type: number }[] =>
    list.map(({ name, type }) => ({ name: name ?? undefined, type }));
  if (def.composite) return { kind: "composite", fields: named(def.composite.fields) };
  if (def.variant) {
    return {
      kind: "variant",
      variants: def.variant.variants.map((one) => ({ ...one, fields: named(one.fields), docs: "" })),
    };
  }
  if (def.sequence) return { kind: "list", of: def.sequence.type };
  if (def.array) return { kind: "list", of: def.array.type, length: def.array.len };
  if (def.tuple) return { kind: "tuple", of: def.tuple };
  return def.compact ? { kind: "compact", of: def.compact.type } : { kind: "named", name: def.primitive ?? "bits" };
}

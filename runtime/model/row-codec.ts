import { inspect } from "node:util";
import { compileCopy, compileNormalize, type Values } from "./compile-rows.js";
import { SluiceError } from "./errors.js";
import { type ValueCodec, valueCodec } from "./field-codec.js";
import type { Id, Row } from "./row.js";
import type { Entity, Field } from "./schema.js";

/** Values in PostgreSQL's text form, by column. A column that is left out stays as it is. */
export type Cells = Readonly<Record<string, string | null>>;

export type FieldCodec = ValueCodec & { readonly field: Field; readonly property: string };

/** What a primary key is sure to hold, with room for the other columns of the undo table's key. */
const MAX_ID_BYTES = 2_600;

/** Checks, copies and encodes one entity's rows. */
export class RowCodec {
  readonly entity: Entity;
  readonly fields: readonly FieldCodec[];
  readonly id: FieldCodec;
  readonly copy: (row: Row) => Row;
  readonly #normalize: (values: Values) => Row;

  constructor(entity: Entity) {
    this.entity = entity;
    this.fields = entity.fields.map((field) => {
      const { expected, normalize, encode, compare, copy } = valueCodec(field);
      return { field, property: field.property, expected, normalize, encode, compare, copy };
    });
    this.id = this.field("id");
    this.copy = compileCopy(this.fields);
    this.#normalize = compileNormalize(this.fields, (values, field) => this.refuse(values, field));
  }

  /** Throws the error for a row whose field does not fit. */
  refuse(values: Values, { property, expected }: FieldCodec): never {
    const place = `${this.entity.name} ${show(this.normalizeId(values.id))}`;
    throw new SluiceError(`${place}: the field "${property}" must be ${expected}, not ${show(values[property])}.`);
  }

  field(property: string): FieldCodec {
    const found = this.fields.find((field) => field.property === property);
    if (found !== undefined) return found;
    throw new SluiceError(`${this.entity.name} has no field "${property}".`, {
      hint: `Its fields are: ${this.fields.map((field) => field.property).join(", ")}.`,
    });
  }

  normalizeId(value: unknown): Id {
    const id = this.id.normalize(value);
    if (id === undefined) {
      throw new SluiceError(`The id of ${this.entity.name} must be ${this.id.expected}, not ${show(value)}.`);
    }
    return id as Id;
  }

  /** A new row that shares nothing mutable with the input, and equals what its table would give back. */
  normalize(input: unknown): Row {
    if (typeof input !== "object" || input === null) {
      throw new SluiceError(`A row of ${this.entity.name} must be an object, not ${show(input)}.`);
    }
    const row = this.#normalize(input as Values);
    if (typeof row.id === "string" && row.id.length > MAX_ID_BYTES / 3 && Buffer.byteLength(row.id) > MAX_ID_BYTES) {
      throw new SluiceError(`${this.entity.name} ${show(row.id)}: an id may have at most ${MAX_ID_BYTES} bytes.`, {
        hint: "Use a hash of the text as the id, and keep the text in a field.",
      });
    }
    return row;
  }

  /** All of a row's cells, or its id and those in which it differs from `other`. */
  cells(row: Row, other?: Row): Cells {
    const cells: Record<string, string | null> = {};
    for (const codec of this.fields) {
      const cell = encodeCell(codec, row);
      if (other === undefined || codec === this.id || cell !== encodeCell(codec, other))
        cells[codec.field.column] = cell;
    }
    return cells;
  }
}

export function encodeCell(codec: FieldCodec, row: Row): string | null {
  const value = row[codec.property];
  return value === undefined ? null : codec.encode(value);
}

/** A value from a handler or a chain, short and on one line. */
export function show(value: unknown): string {
  const text = inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 120, breakLength: Infinity });
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

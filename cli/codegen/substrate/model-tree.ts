import { union } from "../../../runtime/dialects/codegen/output.js";
import { keyOf } from "./type-printer.js";

/** A nested object type that is filled from several runtimes. A member's type is the union of all that it was given. */
export class ModelTree {
  readonly #members = new Map<string, ModelTree>();
  readonly #types = new Set<string>();
  #docs = "";

  at(...path: readonly string[]): ModelTree {
    return path.reduce<ModelTree>((tree, name) => {
      const member = tree.#members.get(name) ?? new ModelTree();
      tree.#members.set(name, member);
      return member;
    }, this);
  }

  /** The first description stands. */
  add(type: string, docs = ""): void {
    this.#types.add(type);
    this.#docs ||= docs;
  }

  print(indent = ""): string {
    if (this.#types.size > 0) return union([...this.#types]);
    const inner = `${indent}  `;
    const lines = [...this.#members].map(([name, member]) => {
      const docs = member.#docs.replace(/[\s\p{Cc}]+/gu, " ").replaceAll("*/", "*\\/");
      return `${docs && `${inner}/** ${docs} */\n`}${inner}readonly ${keyOf(name)}: ${member.print(inner)};\n`;
    });
    return lines.length === 0 ? "{}" : `{\n${lines.join("")}${indent}}`;
  }
}

import type { EvmCall } from "../../../runtime/model/evm-calls.js";
import type { AbiFile } from "../abi/abi-file.js";
import { checkFunction, describeFunction, parseFunction } from "../abi/check-function.js";
import { isIdentifier } from "../names.js";
import { suggest } from "../suggest.js";
import { type ContractConfig, locate, type Located } from "./config-shape.js";
import { type EventContext, selectFields } from "./read-events.js";

/** Undefined where the contract lists none. */
export function readCalls(
  contract: Located<ContractConfig>,
  file: AbiFile | undefined,
  context: EventContext,
): EvmCall[] | undefined {
  const list = contract.node.get("calls");
  const entries = locate(contract.entry.calls, list);
  if (entries.length === 0) return undefined;
  if (!context.rules.knowsCalls) {
    list.error("Call handlers need the v2 or v3 handler API.", "Move the project to one of them.");
  }
  const calls = new Map<string, Located<EvmCall>>();
  for (const { entry, node } of entries) {
    const source = node.get("call");
    const abi = source.faulty ? undefined : findFunction({ entry: entry.call, node: source }, contract, file, context);
    if (abi === undefined) continue;

    const { name = abi.name, internal = false } = entry;
    if (!isIdentifier(name)) {
      const alias = node.get("name");
      alias.error(`${alias.quoted} cannot be a call's name.`, "Use letters, digits and _, and start with a letter.");
    }
    const paramNames = abi.inputs.map((input, index) => input.name || `_${index}`);
    if (new Set(paramNames).size < paramNames.length) {
      source.error(`Two parameters of ${source.quoted} have the same name.`, "Write its signature with other names.");
    }
    const earlier = calls.get(name);
    if (earlier) {
      const hint = 'Remove one, or give this one a "name" of its own for handlers to use.';
      source.error(`This contract already has a call of this name, on line ${earlier.node.place.line}.`, hint);
      continue;
    }
    const [fields, { tuples }] = [selectFields(entry, context), context.rules];
    calls.set(name, { entry: { kind: "evm-call", name, abi, paramNames, tuples, fields, internal }, node });
  }
  return [...calls.values()].map(({ entry }) => entry);
}

function findFunction(
  { entry: text, node }: Located<string>,
  contract: Located<ContractConfig>,
  file: AbiFile | undefined,
  { problems }: EventContext,
): EvmCall["abi"] | undefined {
  if (/[()]/.test(text)) {
    if (!node.interpolated) return problems.attempt(() => parseFunction(text), node.place);
    try {
      return parseFunction(text);
    } catch {
      node.error(`${node.quoted} is not a function's signature.`, "Check the variable's value.");
      return undefined;
    }
  }
  if (file === undefined) {
    if (contract.entry.abi_file_path === undefined && !contract.node.get("abi_file_path").faulty) {
      const hint = "Add abi_file_path, or write the whole signature: transfer(address to, uint256 value)";
      node.error(`Call ${node.quoted} is only a name, and the contract has no ABI to look it up in.`, hint);
    }
    return undefined;
  }
  const functions = file.entries.filter(({ type = "function" }) => type === "function");
  const named = functions.filter(({ name }) => name === text);
  if (named.length === 0) {
    const names = functions.map(({ name }) => String(name)).filter(isIdentifier);
    const hint = suggest(node.written, names, "It has") ?? "It has no functions at all. Is it a proxy's ABI?";
    node.error(`${file.name} has no function ${node.quoted}.`, hint);
  }
  const checked = named.flatMap((entry) => problems.attempt(() => checkFunction(entry), node.place) ?? []);
  const signatures = [...new Set(checked.map(describeFunction))];
  if (signatures.length <= 1) return checked[0];
  node.error(`${file.name} has several functions ${node.quoted}.`, `Write one signature: ${signatures.join(" or ")}`);
  return undefined;
}

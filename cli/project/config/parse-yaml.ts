import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { Document, Scalar, YAMLError, YAMLMap } from "yaml";
import type { Environment } from "../../../runtime/model/environment.js";
import { SluiceError } from "../../../runtime/model/errors.js";
import type { Problems } from "../problems.js";
import { ConfigNode } from "./config-node.js";
import { maskVariables, type MaskedText } from "./interpolate.js";

/** Both count aliases as what they stand for. */
const MAX_VALUES = 500_000;
const MAX_DEPTH = 32;

const YAML_OPTIONS = { schema: "failsafe", prettyErrors: false, uniqueKeys: false, logLevel: "error" } as const;

const syntaxHints: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "The keys of a group, and the items of a list, must start in the same column.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation here and on the next line, and quote a value that contains ": ".',
  MULTILINE_IMPLICIT_KEY: 'Is a ":", or the space after it, missing?',
  MISSING_CHAR: 'Look for a missing ":", "-", quote or bracket.',
};

/** The config as a tree, with variables filled in. Undefined if it is not YAML. */
export function parseYaml(source: string, file: string, env: Environment, problems: Problems): ConfigNode | undefined {
  // Text copied from a web page has no-break spaces, which YAML would take as part of a key.
  const masked = maskVariables(source.replaceAll("\u00A0", " "), env, file, problems);
  const lines = new LineCounter();
  const document = parseDocument(masked.text, { ...YAML_OPTIONS, lineCounter: lines });
  const [first] = document.errors;
  if (first) {
    // After its first error the parser has lost its place, and the rest are mostly echoes.
    const cause = first.code === "MULTIPLE_DOCS" ? 'a second document starts at "---"' : first.message;
    const message = `This is not valid YAML: ${masked.expand(cause).written.replace(/\S*:\/\/.*/s, "…")}.`;
    problems.error({ file, line: lines.linePos(first.pos[0]).line }, message, syntaxHints[first.code]);
    return undefined;
  }
  return problems.attempt(() => new TreeBuilder({ file, masked, lines, problems }).build(document), { file });
}

type Tools = {
  readonly file: string;
  readonly masked: MaskedText;
  readonly lines: LineCounter;
  readonly problems: Problems;
};

class TreeBuilder {
  readonly #tools: Tools;
  readonly #aliases = new Map<unknown, unknown>();
  #count = 0;

  constructor(tools: Tools) {
    this.#tools = tools;
  }

  build(document: Document): ConfigNode {
    const anchors = new Map<string, unknown>();
    visit(document, {
      Node: (_key, node, ancestors) => {
        // A group counts twice among them: once itself, and once for its key.
        if (ancestors.length > 2 * MAX_DEPTH) throw tooDeep();
        if (isAlias(node)) this.#aliases.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
    return this.#convert(document.contents, [], this.#node(document.contents));
  }

  #node(yaml: unknown): ConfigNode {
    const { file, lines, problems } = this.#tools;
    return new ConfigNode({ file, line: lines.linePos((isNode(yaml) && yaml.range?.[0]) || 0).line }, problems);
  }

  /** Fills `node`. `keys` lead to it from the top, with "-" for a list's item. */
  #convert(yaml: unknown, keys: readonly string[], node: ConfigNode): ConfigNode {
    if (++this.#count > MAX_VALUES) throw new SluiceError(`The config has more than ${MAX_VALUES} values.`);
    if (keys.length > MAX_DEPTH) throw tooDeep();
    if (isAlias(yaml)) {
      const target = this.#aliases.get(yaml);
      if (target !== undefined) return this.#convert(target, keys, node);
      node.error(`No anchor &${yaml.source} comes before *${yaml.source}.`);
    } else if (isMap(yaml)) {
      node.value = this.#entries(yaml, keys);
    } else if (isSeq(yaml)) {
      const items = yaml.items.map((item) => this.#convert(item, [...keys, "-"], this.#node(item)));
      node.value = yaml.flow ? items.flatMap((item) => this.#splitAtCommas(item)) : items;
    } else if (isScalar(yaml)) {
      this.#scalar(yaml, keys, node);
    }
    return node;
  }

  #entries(yaml: YAMLMap, keys: readonly string[]): Map<string, ConfigNode> {
    const own = new Map<string, ConfigNode>();
    const merged: [string, ConfigNode][] = [];
    for (const pair of yaml.items) {
      const key = isScalar(pair.key) ? this.#tools.masked.expand(String(pair.key.value)).written : undefined;
      const child = this.#convert(pair.value, [...keys, key ?? ""], this.#node(pair.key));
      if (key === undefined || key === "__proto__") {
        child.error(`${key ?? "A list or a group"} cannot be a key.`);
      } else if (key === "<<") {
        const groups = Array.isArray(child.value) ? child.value : [child];
        for (const group of groups) {
          if (group.value instanceof Map) merged.unshift(...group.value);
          else group.error('"<<" takes a group of keys, such as *defaults.');
        }
      } else if (own.has(key)) {
        child.error(`The key "${key}" is already on line ${own.get(key)?.place.line}.`, 'Is a "- " missing before it?');
      } else {
        own.set(key, child);
      }
    }
    return new Map([...merged, ...own]);
  }

  #scalar(yaml: Scalar, keys: readonly string[], node: ConfigNode): void {
    const { value, written, unset, empty } = this.#tools.masked.expand(String(yaml.value ?? ""));
    const plain = yaml.type === "PLAIN";
    node.written = written;
    if (isConnection(keys) && unset.length + empty.length > 0) {
      node.unset = [...unset, ...empty];
      node.value = written;
    } else if (unset.length > 0) {
      const names = [...new Set(unset)];
      const subject = names.length > 1 ? `The variables ${names.join(", ")} are` : `The variable ${names[0]} is`;
      node.error(`${subject} not set.`, `Set it in .env or the environment, or give a default: \${${names[0]}:-value}`);
    } else if (plain && node.interpolated && /^\s*["'[{]/.test(value)) {
      this.#adopt(parseValue(value), node);
    } else if (!plain || !/^(~|null|Null|NULL|)$/.test(value.trim()) || (node.interpolated && keys.at(-1) === "url")) {
      node.value = value.trim();
    } else if (empty.length > 0 && keys.includes("address")) {
      node.warn(`The variable ${empty[0]} is empty, so this address is left out.`);
    }
  }

  /** A variable may hold YAML of its own, such as a list of addresses. */
  #adopt(data: unknown, node: ConfigNode): ConfigNode {
    const child = (part: unknown): ConfigNode => this.#adopt(part, this.#sibling(node));
    if (typeof data === "string") node.value = data;
    else if (Array.isArray(data)) node.value = data.map(child);
    else if (data instanceof Object) node.value = new Map(Object.entries(data).map(([k, v]) => [k, child(v)]));
    return node;
  }

  /** `[${ADDRESSES}]` has as many items as the variable. */
  #splitAtCommas(item: ConfigNode): ConfigNode[] {
    if (typeof item.value !== "string" || !/^\$\{\w+\}$/.test(item.written) || item.unset.length > 0) return [item];
    return item.value.split(",").map((part) => this.#adopt(part.trim(), this.#sibling(item)));
  }

  #sibling({ place, written }: ConfigNode): ConfigNode {
    const node = new ConfigNode(place, this.#tools.problems);
    node.written = written;
    return node;
  }
}

function tooDeep(): SluiceError {
  return new SluiceError(`The config is nested more than ${MAX_DEPTH} levels deep.`);
}

/** Only indexing needs these values, so codegen can do without their variables. */
function isConnection(keys: readonly string[]): boolean {
  const path = keys.filter((key) => key !== "-" && key !== "<<").join(".");
  return /^(networks|chains)\.(rpc(_config)?(\.url|\.ws|\.headers\..*)?|hypersync_config.*)$/.test(path);
}

function parseValue(text: string): unknown {
  const document = parseDocument(text, YAML_OPTIONS);
  return document.errors.length > 0 || text.includes("*") ? text : document.toJS();
}

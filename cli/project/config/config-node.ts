import type { Place, Problems } from "../problems.js";

export type Path = readonly PropertyKey[];

/** Every scalar is text: only the key says whether `0x10` is an address or a number. Undefined is an absent value. */
export type NodeValue = string | ConfigNode[] | Map<string, ConfigNode> | undefined;

/** One value in the config, with where it stands and how it was written. */
export class ConfigNode {
  readonly place: Place;
  value: NodeValue;
  /** A scalar before interpolation. Messages show this and never the value, which may be a secret. */
  written = "";
  /** The variables that this scalar needs and that are unset. */
  unset: readonly string[] = [];
  /** A mistake was reported here. Any more would only follow from it. */
  faulty = false;
  readonly #problems: Problems;

  constructor(place: Place, problems: Problems, value?: NodeValue) {
    this.place = place;
    this.value = value;
    this.#problems = problems;
  }

  /** For messages. A URL is never shown, as it may hold a key. */
  get quoted(): string {
    if (Array.isArray(this.value)) return "a list";
    if (this.value instanceof Map) return "a group of keys";
    if (this.written.includes("://")) return "a URL";
    return JSON.stringify(this.written.length > 200 ? `${this.written.slice(0, 200)}…` : this.written);
  }

  get interpolated(): boolean {
    return this.written.includes("${");
  }

  /** An absent key is placed at its parent. A short form (one item for a list, a URL for an entry) is its own child. */
  get(...path: Path): ConfigNode {
    return path.reduce<ConfigNode>((node, key) => node.#child(key), this);
  }

  #child(key: PropertyKey): ConfigNode {
    if (typeof key === "number") return (Array.isArray(this.value) ? this.value[key] : undefined) ?? this;
    if (!(this.value instanceof Map)) return this;
    const child = this.value.get(String(key)) ?? new ConfigNode(this.place, this.#problems);
    this.value.set(String(key), child);
    return child;
  }

  /** As plain data. Absent items leave their lists here too, so that a path means the same in both. */
  toData(): unknown {
    if (Array.isArray(this.value)) {
      this.value = this.value.filter((item) => item.value !== undefined);
      return this.value.map((item) => item.toData());
    }
    if (!(this.value instanceof Map)) return this.value;
    const present = [...this.value].filter(([, child]) => child.value !== undefined);
    return Object.fromEntries(present.map(([key, child]) => [key, child.toData()]));
  }

  error(message: string, hint?: string): void {
    if (!this.faulty) this.#problems.error(this.place, message, hint);
    this.faulty = true;
  }

  warn(message: string): void {
    this.#problems.warn(this.place, message);
  }
}

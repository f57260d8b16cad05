import { gunzipSync, gzipSync } from "node:zlib";
import type { Disk } from "./disk.js";

/** A disk with no timing of its own, so that a run on it can be replayed. */
export class MemoryDisk implements Disk {
  /** From the oldest to the newest. */
  readonly files = new Map<string, Buffer>();
  isFull = false;

  get size(): number {
    return [...this.files.values()].reduce((sum, { length }) => sum + length, 0);
  }

  list = async () => [...this.files].map(([name, { length }], i) => ({ name, size: length, writtenAt: i }));
  remove = async (name: string) => void this.files.delete(name);
  compress = async (text: string) => gzipSync(text, { level: 1 });
  expand = async (bytes: Buffer) => gunzipSync(bytes).toString();

  read = async (name: string, offset: number, length: number) => {
    const bytes = this.files.get(name);
    if (bytes === undefined) throw Object.assign(new Error(`ENOENT: ${name}`), { code: "ENOENT" });
    return bytes.subarray(offset, offset + length);
  };

  write = async (name: string, bytes: Buffer) => {
    if (this.isFull) throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    this.files.set(name, bytes);
  };

  /** `which` and `where` are from 0 up to 1. */
  damage(how: "flip" | "cut" | "delete", which: number, where: number): void {
    const [name, bytes] = [...this.files][Math.floor(which * this.files.size)] ?? [];
    if (name === undefined || bytes === undefined) return;
    const at = Math.floor(where * bytes.length);
    if (how === "delete") this.files.delete(name);
    else if (how === "cut") this.files.set(name, bytes.subarray(0, at));
    else this.files.set(name, Buffer.from(bytes.map((byte, i) => (i === at ? byte ^ 0x55 : byte))));
  }
}

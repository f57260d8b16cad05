import childProcess from "node:child_process";
import crypto from "node:crypto";
import dgram from "node:dgram";
import dns from "node:dns";
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import tls from "node:tls";
import { type Callback, isCallback } from "../../model/values.js";
import { refusalOf, type Resource } from "./refusal.js";
import { currentVisit, outside } from "./zone.js";

/** How users write its owner, the owner, and its functions. */
type Guarded = readonly [prefix: string, owner: object, names: readonly string[]];

const IS_WRAPPED: unique symbol = Symbol.for("sluice.sandbox.wrapped");

const namesIn = (owner: object, pattern: RegExp): string[] => Object.keys(owner).filter((key) => pattern.test(key));

function guardedFunctions(): Record<Resource, readonly Guarded[]> {
  const lookups = /^(lookup|resolve|reverse)/;
  return {
    "the network": [
      ["", globalThis, ["fetch"]],
      ["http.", http, ["request", "get"]],
      ["https.", https, ["request", "get"]],
      ["http2.", http2, ["connect"]],
      ["tls.", tls, ["connect"]],
      ["net.", net.Socket.prototype, ["connect"]],
      ["dgram.", dgram.Socket.prototype, ["connect", "send"]],
      ["dns.", dns, namesIn(dns, lookups)],
      ["dns.promises.", dns.promises, namesIn(dns.promises, lookups)],
    ],
    "the file system": [
      ["fs.", fs, namesIn(fs, /^[a-z]/)],
      ["fs.promises.", fs.promises, namesIn(fs.promises, /^[a-z]/)],
    ],
    "another program": [["child_process.", childProcess, namesIn(childProcess, /^(exec|spawn|fork)/)]],
    "the clock": [
      ["Date.", Date, ["now"]],
      ["performance.", performance, ["now"]],
      ["process.hrtime.", process.hrtime, ["bigint"]],
      ["process.", process, ["hrtime", "uptime"]],
    ],
    randomness: [
      ["Math.", Math, ["random"]],
      ["crypto.", crypto, namesIn(crypto, /^(random|generate)/)],
      ["crypto.", crypto.webcrypto, ["getRandomValues", "randomUUID"]],
    ],
  };
}

/** A proxy keeps what hangs on the function, such as `realpath.native` and the hooks of `promisify`. */
function wrap(owner: object, name: string, traps: ProxyHandler<Callback>): void {
  const original: unknown = Reflect.get(owner, name);
  if (!isCallback(original) || IS_WRAPPED in original) return;
  const value = new Proxy(original, { ...traps, has: (target, key) => key === IS_WRAPPED || key in target });
  const { enumerable } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  Object.defineProperty(owner, name, { value, enumerable, writable: true, configurable: true });
}

function check(name: string, resource: Resource, guard: (...args: never[]) => unknown): void {
  const visit = currentVisit();
  const refusal = visit && refusalOf(name, resource, visit, guard);
  if (visit === undefined || refusal === undefined) return;
  visit.refusal ??= refusal;
  throw refusal;
}

function callTrap(name: string, resource: Resource): ProxyHandler<Callback> {
  function apply(target: Callback, self: unknown, args: unknown[]): unknown {
    check(name, resource, apply);
    return Reflect.apply(target, self, args);
  }
  return { apply };
}

function guardDate(): void {
  function construct(target: Callback, args: unknown[], newTarget: object): object {
    if (args.length === 0) check("new Date()", "the clock", construct);
    return Reflect.construct(target, args, newTarget === Date ? target : (newTarget as Callback));
  }
  wrap(globalThis, "Date", { ...callTrap("Date()", "the clock"), construct });
  // Libraries tell a date by `value.constructor === Date`.
  Date.prototype.constructor = Date;
}

/** Wraps the process's ways to the outside, for good. Outside a handler they work as before. It may be called again. */
export function installGuards(): void {
  for (const [resource, guarded] of Object.entries(guardedFunctions()) as [Resource, readonly Guarded[]][]) {
    for (const [prefix, owner, names] of guarded) {
      for (const name of names) wrap(owner, name, callTrap(prefix + name, resource));
    }
  }
  guardDate();
  // Printing changes no row, and a test runner's console reads the clock and the disk.
  for (const name of namesIn(console, /^[a-z]/)) wrap(console, name, { apply: outside(Reflect.apply) });
  syncBuiltinESMExports();
}

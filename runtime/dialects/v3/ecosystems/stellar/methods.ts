import { chainsOf } from "../../../../model/ecosystem.js";
import { SluiceError } from "../../../../model/errors.js";
import { listNames } from "../../../../model/names.js";
import { type Fields, readOptions, readWildcard, show, toList } from "../../../../model/values.js";
import { readSchedule, readSuccess, SCHEDULE_OPTIONS } from "../../../../sources/handler-options.js";
import { EFFECT_TYPES } from "../../../../sources/stellar/effects.js";
import {
  type Selects,
  specOf,
  type StellarSettings,
  type Topic,
  type TopicFilter,
} from "../../../../sources/stellar/settings.js";
import { isFilterable, type SpecEvent } from "../../../../sources/stellar/spec/spec.js";
import { decodeStrkey } from "../../../../sources/stellar/strkey.js";
import type { Transaction } from "../../../../sources/stellar/types/items.js";
import { OPERATION_TYPES } from "../../../../sources/stellar/xdr/operations.js";
import type { Method, Place } from "../ecosystem-api.js";

type StellarMethod = Method<StellarSettings, Selects>;

const CALL = "invoke_host_function";

function refuse(option: string, expected: string, value: unknown, hint?: string): never {
  throw new SluiceError(`"${option}" must be ${expected}, not ${show(value)}.`, { hint });
}

/** Sorted, so that the order in which they were written does not make another entry in the chain cache. */
function readNames(written: unknown, read: (one: unknown) => string): string[] | undefined {
  return written === undefined ? undefined : [...new Set(toList(written).map(read))].sort();
}

export function readType(written: unknown, known: readonly string[]): string {
  return (
    known.find((type) => type === written) ?? refuse("type", "a known type", written, listNames("They are", known))
  );
}

function readAccount(written: unknown): string {
  if (typeof written === "string" && decodeStrkey(written, "G", "M") !== undefined) return written;
  // A secret key has the same form, and must not reach a log.
  const shown = typeof written === "string" && /^S[A-Z2-7]{55}$/.test(written) ? "S…" : written;
  return refuse("account", "an address that starts with G or M and has the right checksum", shown);
}

const readOutcome = (written: unknown): boolean | "any" => readSuccess(written) ?? "any";

function readTopic(written: unknown): Topic {
  if (typeof written === "number" && Number.isSafeInteger(written)) return BigInt(written);
  if (typeof written === "string" || typeof written === "bigint" || typeof written === "boolean") return written;
  throw new SluiceError(`A topic must be text, a whole number or a boolean, not ${show(written)}.`);
}

const readAlternatives = (written: unknown): Topic[] | null =>
  written == null ? null : toList(written).map(readTopic);

/** False if the contract is on other chains only. */
function isHere(contract: unknown, { project, chain }: Place<StellarSettings>): contract is string {
  const names = chainsOf(project, "stellar").flatMap(({ contracts }) => contracts.map((one) => one.contract));
  if (names.some((name) => name === contract)) return chain.contracts.some((one) => one.contract === contract);
  const hint = listNames("It has", [...new Set(names)]);
  throw new SluiceError(`The config has no Stellar contract ${show(contract)}.`, { hint });
}

export function findEvent(settings: StellarSettings, contract: unknown, name: unknown): SpecEvent {
  const events = specOf(settings, String(contract))?.events;
  if (events === undefined) {
    throw new SluiceError(`The event ${show(name)} needs a "contract" that has a "spec" in the config.`, {
      hint: 'Without a spec, select events by "topics".',
    });
  }
  const found = events.find((event) => event.name === name);
  if (found !== undefined) return found;
  const hint = listNames(
    "It has",
    events.map((event) => event.name),
  );
  throw new SluiceError(`The spec of ${String(contract)} has no event ${show(name)}.`, { hint });
}

function topicsOf({ topics, where }: Fields, event: SpecEvent | undefined): TopicFilter {
  if (event === undefined) {
    if (where !== undefined) throw new SluiceError('"where" needs an "event" of a spec.', { hint: 'Use "topics".' });
    if (topics !== undefined && !Array.isArray(topics)) refuse("topics", "a list", topics);
    return Array.from(toList(topics ?? []), readAlternatives);
  }
  if (topics !== undefined) throw new SluiceError('"topics" cannot go with "event".', { hint: 'Use "where".' });
  const names = event.topics.filter(isFilterable).map(({ name }) => name);
  const given = new Map(Object.entries(readOptions(where, `"where" of ${event.name}`, names)));
  return [...event.prefix, ...event.topics.map(({ name }) => given.get(name))].map(readAlternatives);
}

const titleOf = (kind: string, names: readonly unknown[] | undefined): string =>
  `stellar.${kind}${names?.length ? `(${names.slice(0, 3).join("|")}${names.length > 3 ? "|…" : ""})` : ""}`;

const onEvent: StellarMethod = {
  options: ["contract", "event", "wildcard", "topics", "where"],
  subscribe(options, place) {
    const { contract } = options;
    if (contract !== undefined && !isHere(contract, place)) return undefined;
    const event = options.event === undefined ? undefined : findEvent(place.chain.source.own, contract, options.event);
    const topics = topicsOf(options, event);
    return {
      name: event
        ? `${contract}.${event.name}`
        : titleOf("event", topics[0] ?? []).replace("stellar", contract ?? "stellar"),
      selects: { kind: "event", event: event?.name, topics },
      contract,
      wildcard: readWildcard(options.wildcard),
    };
  },
  argumentsOf: (event) => ({ event }),
};

export const methods: Readonly<Record<string, StellarMethod>> = {
  onLedger: {
    options: SCHEDULE_OPTIONS,
    subscribe(options, { chain }) {
      const ledgers = readSchedule(options, chain);
      return { name: "stellar.ledger", selects: { kind: "ledger", ledgers }, fromBlock: ledgers.first };
    },
    argumentsOf: (ledger) => ({ ledger }),
  },

  onTransaction: {
    options: ["account", "success"],
    subscribe: ({ account, success }) => ({
      name: "stellar.transaction",
      selects: { kind: "transaction", success: readOutcome(success), accounts: readNames(account, readAccount) },
    }),
    argumentsOf: (transaction) => ({ transaction }),
    transactionHashOf: (transaction) => (transaction as Transaction).hash,
  },

  onOperation: {
    options: ["type", "account", "success", "contract", "function"],
    subscribe({ type, account, success, contract, function: called }, place) {
      if (contract !== undefined && !isHere(contract, place)) return undefined;
      if (called !== undefined && typeof called !== "string") return refuse("function", "text", called);
      const functions = specOf(place.chain.source.own, contract ?? "")?.functions.map(({ name }) => name);
      if (called !== undefined && functions?.includes(called) === false) {
        throw new SluiceError(`The spec of ${contract} has no function ${show(called)}.`, {
          hint: listNames("It has", functions),
        });
      }
      const isCall = contract !== undefined || called !== undefined;
      const types = readNames(type ?? (isCall ? CALL : undefined), (one) =>
        readType(one, isCall ? [CALL] : [...OPERATION_TYPES, "unknown"]),
      );
      const accounts = readNames(account, readAccount);
      return {
        name: contract === undefined ? titleOf("operation", types) : `${contract}.${called ?? "call"}`,
        selects: { kind: "operation", types, success: readOutcome(success), accounts, function: called },
        contract,
      };
    },
    argumentsOf: (operation) => ({ operation }),
  },

  onEffect: {
    options: ["type", "account"],
    subscribe({ type, account }) {
      const types = readNames(type, (one) => readType(one, EFFECT_TYPES));
      const accounts = readNames(account, readAccount);
      return { name: titleOf("effect", types), selects: { kind: "effect", types, accounts } };
    },
    argumentsOf: (effect) => ({ effect }),
  },

  onEvent,
  contractRegister: { ...onEvent, registers: true },
};

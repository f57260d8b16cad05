import type { Peer } from "./peer.js";
import { BLANK_STATE, type SessionState } from "./session-state.js";
import { type Message, bodyOf, readStrings, saysIdle } from "./wire.js";

const COMMENTS = String.raw`(?:\s|--[^\n]*\n|/\*[^]*?\*/)*`;
const LISTEN = new RegExp(
  String.raw`(?:^|;)${COMMENTS}(listen|unlisten)\s*(?:"((?:[^"]|"")+)"|([\w$\u0080-\uffff]+)|\*)`,
  "gi",
);
const CUSTOM_SETTING = /\b(?:set\s+(?:session\s+)?"?|set_config\s*\(\s*')(\w+\.[\w.]+)/gi;
/** Sluice's own connections are asked for their state only after a statement like these. */
const LEAVES_STATE =
  /(?:^|;)\s*(?:set\s+(?!local|transaction|constraints)|reset|prepare|deallocate|discard|declare)|advisory_(?:un)?lock|\btemp(?:orary)?\s+table|set_config\([^)]*false\)/i;

/** An undefined channel means all of them. */
type ListenChange = { readonly tag: string; readonly channel: string | undefined };

/** One connection, and what its traffic shows of its state. */
export class Session {
  readonly peer: Peer;
  /** A user's client, and not one of Sluice's pools. */
  readonly guest: boolean;
  /** The channels that it listens on. The backend listens on those of all sessions. */
  readonly channels = new Set<string>();
  readonly customSettings = new Set<string>();
  state: SessionState = BLANK_STATE;
  /** The backend may hold more for it than `state` says. */
  changed = false;
  /** It may have stopped the backend listening on others' channels. */
  unlistened = false;
  /** Some drivers prepare the unnamed statement in one turn and run it in the next. */
  unnamedStatement: Buffer | undefined;
  #asked: ListenChange[] = [];
  #uncommitted: ListenChange[] = [];

  constructor(peer: Peer, guest: boolean) {
    this.peer = peer;
    this.guest = guest;
  }

  noteRequest(message: Message): void {
    this.changed ||= this.guest;
    if (message.type !== "Q" && message.type !== "P") return;
    const strings = readStrings(bodyOf(message), message.type === "P" ? 2 : 1);
    const text = strings.at(-1) ?? "";
    if (message.type === "Q") this.unnamedStatement = undefined;
    else if (strings[0] === "") this.unnamedStatement = message.bytes;
    else this.changed = true;
    this.changed ||= LEAVES_STATE.test(text);
    if (this.changed) for (const [, name = ""] of text.matchAll(CUSTOM_SETTING)) this.customSettings.add(name);
    if (!/listen/i.test(text)) return;
    this.unlistened = true;
    this.#asked = [...text.matchAll(LISTEN)].map(([, verb = "", quoted, bare]) => ({
      tag: verb.toUpperCase(),
      channel: quoted?.replaceAll('""', '"') ?? bare?.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
    }));
  }

  /** The text says which channel is meant, and the answers say whether it took effect. */
  noteAnswer(message: Message): void {
    if (message.type === "C") {
      const [tag] = readStrings(bodyOf(message), 1);
      if (tag === this.#asked[0]?.tag) this.#uncommitted.push(...this.#asked.splice(0, 1));
      else if (tag === "ROLLBACK") this.#uncommitted = [];
      else if (tag === "DISCARD ALL") {
        this.channels.clear();
        this.unlistened = true;
      }
    } else if (message.type === "E") this.#uncommitted = [];
    else if (saysIdle(message)) {
      for (const { tag, channel } of this.#uncommitted.splice(0)) {
        if (channel === undefined) this.channels.clear();
        else if (tag === "LISTEN") this.channels.add(channel);
        else this.channels.delete(channel);
      }
    }
  }
}

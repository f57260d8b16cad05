import { z } from "zod";
import { type Environment, readText } from "../../model/environment.js";
import { SluiceError, codeOf, messageOf } from "../../model/errors.js";
import { parseJson, printJson } from "../exact-json.js";
import { type HasuraEndpoint, readAdminSecret } from "./endpoint.js";
import type { Metadata } from "./metadata.js";

/** Someone else changed the metadata between our export and our write. */
export class Conflict extends Error {}

export type Inconsistency = z.infer<typeof inconsistency>;

/** Hasura rereads every source on a reload, which takes a while on a large database. */
const TIMEOUT_MS = 60_000;

const comment = z.string().nullish();
const relationships = z.array(z.looseObject({ name: z.string(), comment })).optional();
const postgresTable = z.looseObject({
  table: z.object({ schema: z.string(), name: z.string() }),
  configuration: z
    .looseObject({
      custom_name: z.string().nullish(),
      column_config: z.record(z.string(), z.looseObject({})).optional(),
    })
    .optional(),
  object_relationships: relationships,
  array_relationships: relationships,
  select_permissions: z.array(z.looseObject({ role: z.string(), permission: z.looseObject({}), comment })).optional(),
});
const source = z.union([
  z.looseObject({ name: z.string(), kind: z.literal("postgres").optional(), tables: z.array(postgresTable) }),
  // Other kinds name their tables in other ways.
  z.looseObject({
    name: z.string(),
    kind: z.string().refine((kind) => kind !== "postgres"),
    tables: z.array(z.unknown()),
  }),
]);
const document = z.looseObject({ version: z.literal(3), sources: z.array(source) });
const exported = z.object({
  resource_version: z.number(),
  // Checked but not rebuilt, so that the user's part goes back exactly as it came.
  metadata: z.custom<Metadata>((value) => document.safeParse(value).success),
});

const inconsistency = z.object({
  type: z.string(),
  name: z.string().optional(),
  reason: z.string(),
  definition: z.unknown(),
});
const inconsistencies = z.array(inconsistency);
const outcome = z.object({ inconsistent_objects: inconsistencies.default([]) });
const failure = z.object({ code: z.string(), error: z.string(), internal: z.unknown().optional() });

/** The three calls of Hasura's metadata API that Sluice makes. */
export class MetadataClient {
  readonly #endpoint: HasuraEndpoint;
  readonly #headers: Record<string, string>;
  readonly #signal: AbortSignal;

  constructor(endpoint: HasuraEndpoint, env: Environment, signal: AbortSignal) {
    this.#endpoint = endpoint;
    this.#signal = signal;
    const secret = readAdminSecret(env);
    // `fetch` would refuse it too, with the secret in its message.
    if (/[\0\r\n]/.test(secret)) throw new SluiceError("HASURA_GRAPHQL_ADMIN_SECRET must be on one line.");
    this.#headers = {
      "content-type": "application/json",
      "x-hasura-role": readText(env, "HASURA_GRAPHQL_ROLE") ?? "admin",
      "x-hasura-admin-secret": Buffer.from(secret).toString("latin1"),
    };
  }

  /** Makes Hasura look at the tables again. */
  async reload(): Promise<readonly Inconsistency[]> {
    return this.#read(outcome, await this.#post({ type: "reload_metadata", args: {} })).inconsistent_objects;
  }

  async export(): Promise<{ metadata: Metadata; version: number }> {
    const answer = this.#read(exported, await this.#post({ type: "export_metadata", version: 2, args: {} }));
    return { metadata: answer.metadata, version: answer.resource_version };
  }

  async replace(
    metadata: Metadata,
    version: number,
    allowInconsistent: boolean,
  ): Promise<{ applied: boolean; inconsistent: readonly Inconsistency[] }> {
    const args = { metadata, allow_inconsistent_metadata: allowInconsistent };
    const answer = await this.#post({ type: "replace_metadata", version: 2, resource_version: version, args });
    const obstacles = inconsistencies.safeParse(failure.safeParse(answer.body).data?.internal).data;
    if (obstacles !== undefined) return { applied: false, inconsistent: obstacles };
    return { applied: true, inconsistent: this.#read(outcome, answer).inconsistent_objects };
  }

  async #post(call: object): Promise<Answer> {
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    let status: number, text: string;
    try {
      const response = await fetch(this.#endpoint.metadataUrl, {
        method: "POST",
        headers: this.#headers,
        body: printJson(call),
        // A redirect would carry the secret to another host.
        redirect: "manual",
        signal: AbortSignal.any([this.#signal, timeout]),
      });
      status = response.status;
      text = await response.text();
    } catch (error) {
      const cause = typeof error === "object" && error !== null && "cause" in error ? error.cause : error;
      const reason = timeout.aborted ? "no answer" : (codeOf(cause) ?? messageOf(cause));
      throw new SluiceError(`Cannot reach Hasura at ${this.#endpoint.baseUrl} (${reason}).`);
    }
    try {
      return { status, body: parseJson(text) };
    } catch {
      return { status, body: undefined };
    }
  }

  #read<T>(shape: z.ZodType<T>, { status, body }: Answer): T {
    const where = `Hasura at ${this.#endpoint.baseUrl}`;
    const refusal = failure.safeParse(body).data;
    if (status === 409) throw new Conflict(`Someone else keeps changing the metadata of ${where}.`);
    if (refusal?.code === "access-denied") {
      const variable = /admin.secret/.test(refusal.error) ? "HASURA_GRAPHQL_ADMIN_SECRET" : "HASURA_GRAPHQL_ROLE";
      throw new SluiceError(`${where} refused the value of ${variable}.`);
    }
    if (refusal) throw new SluiceError(`${where} refused the metadata call: ${refusal.error} (${refusal.code}).`);
    const answer = shape.safeParse(body);
    if (status === 200 && answer.success) return answer.data;
    throw new SluiceError(`${this.#endpoint.metadataUrl} did not answer as Hasura v2 does (HTTP ${status}).`);
  }
}

type Answer = { readonly status: number; readonly body: unknown };

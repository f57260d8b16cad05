import { type Backend, StatementFailed } from "./backend.js";
import { SYNC, parse, query, singleStatement } from "./wire.js";

/** What a connection has set up in the backend, kept here while others have their turns. */
export type SessionState = {
  /** In the order in which to apply them. */
  readonly settings: readonly (readonly [name: string, value: string])[];
  readonly statements: readonly PreparedStatement[];
  /** It has something that cannot be put aside, so it keeps its turn. */
  readonly pinned: boolean;
};

type PreparedStatement = {
  readonly name: string;
  readonly text: string;
  /** Null if it was made by `PREPARE`, which is then part of the text. */
  readonly parameterTypes: readonly number[] | null;
};

export const BLANK_STATE: SessionState = { settings: [], statements: [], pinned: false };

export function isBlank({ settings, statements, pinned }: SessionState): boolean {
  return settings.length === 0 && statements.length === 0 && !pinned;
}

/** Means the same text whatever the session's encoding and string syntax. */
function literal(text: string): string {
  return `pg_catalog.convert_from(pg_catalog.decode('${Buffer.from(text).toString("hex")}', 'hex'), 'UTF8')`;
}

/** `customNames` are settings such as `app.user`, which PostgreSQL does not list. */
export async function captureState(backend: Backend, customNames: Iterable<string>): Promise<SessionState> {
  // The role comes last, since it may not be allowed to apply the others.
  const unlisted = [...customNames, "session_authorization", "role"].map(literal).join(", ");
  const text = `
    select encode(convert_to(json_build_object(
      'settings', array(
        select json_build_array(name, setting) from pg_catalog.pg_settings
        where source = 'session' and name not in ('transaction_isolation', 'transaction_read_only', 'transaction_deferrable')
      ) || array(
        select json_build_array(name, setting) from unnest(array[${unlisted}]) name, current_setting(name, true) setting
        where setting <> '' and (name, setting) not in (('session_authorization', 'postgres'), ('role', 'none'))
      ),
      'statements', array(
        select json_build_object('name', name, 'text', statement,
          'parameterTypes', case when not from_sql then parameter_types::oid[]::bigint[] end)
        from pg_catalog.pg_prepared_statements order by prepare_time
      ),
      'pinned', exists (select from pg_catalog.pg_cursors)
        or exists (select from pg_catalog.pg_locks where locktype = 'advisory')
        or exists (select from pg_catalog.pg_prepared_statements where from_sql and statement ~ ';[[:space:]]*[^[:space:]]')
        or exists (select from pg_catalog.pg_depend
          where refclassid = 'pg_catalog.pg_namespace'::regclass and refobjid = pg_my_temp_schema())
    )::text, 'UTF8'), 'hex')`;
  try {
    const [hex = ""] = await backend.run(query(text));
    return JSON.parse(Buffer.from(hex, "hex").toString());
  } catch (error) {
    // The session's own settings can get in the way: a statement timeout of 1 ms, say.
    if (error instanceof StatementFailed) return { ...BLANK_STATE, pinned: true };
    throw error;
  }
}

export async function clearState(backend: Backend): Promise<void> {
  await backend.attempt(query("set statement_timeout = 0"));
  // PGlite's backend has no user to go back to by itself.
  await backend.run(query("discard all"), query("set session authorization postgres"));
}

/** Throws `StatementFailed` if a setting is refused: going on under another role or search path would be wrong. */
export async function restoreState(backend: Backend, { settings, statements }: SessionState): Promise<void> {
  if (settings.length > 0) {
    const calls = settings.map(([name, value]) => `pg_catalog.set_config(${literal(name)}, ${literal(value)}, false)`);
    await backend.run(query(`select ${calls.join(", ")}`));
  }
  if (statements.length === 0) return;
  // One whose table has been dropped is left out, and its owner hears of that on using it.
  const messages = statements.flatMap(({ name, text, parameterTypes }) =>
    parameterTypes === null ? [singleStatement(text)] : [parse(name, text, parameterTypes), SYNC],
  );
  await backend.attempt(Buffer.concat(messages));
}

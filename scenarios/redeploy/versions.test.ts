import { startApi } from "../../runtime/api/start-api.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { deploymentOf } from "../../runtime/store/deployment.js";
import { readDigest } from "../../runtime/store/digest.js";
import { createEffectTable } from "../../runtime/store/effect-tables.js";
import { LeaseLost } from "../../runtime/store/lease.js";
import { connectDatabase } from "../../runtime/store/open-database.js";
import { leaseStore, VersionMoved } from "../../runtime/store/prepare-store.js";
import { queriesOn } from "../../runtime/store/transaction.js";
import { beginBuild, warmUp } from "../../runtime/store/versions/build.js";
import { pruneVersions } from "../../runtime/store/versions/drop-version.js";
import { finishTakeOver, isBusy, rehearseTakeOver, takeOver } from "../../runtime/store/versions/take-over.js";
import { changeVersions, readVersions, slotSchema } from "../../runtime/store/versions/versions.js";
import { add, appending, describeEngine, projectOf, remove, type Setup } from "../engine/harness.js";
import { ScriptedChain } from "../engine/scripted-chain.js";

const OLD = "enum Mood { CALM } type Note { id: ID!, text: String!, mood: Mood, old: Int } type Tag { id: ID! }";
const NEW = "enum Mood { CALM, WILD } type Note { id: ID!, mood: Mood, text: String! @index } type Pin { id: ID! }";

describeEngine("versions", (harness) => {
  const versions = () => readVersions(harness.database.pool, harness.schemaName);
  const column = async (query: string) => (await harness.rows(query)).map((row) => Object.values(row)[0]);
  const local = (names: unknown[]) => names.map((name) => String(name).replaceAll(`"${harness.schemaName}".`, ""));

  function setupOf(schema: string, chain: ScriptedChain, history = true): Setup {
    const setup = { ...appending, schema, chains: [chain] };
    return { ...setup, project: { schema: { ...projectOf(setup).schema, history } } };
  }

  async function indexed(history = true) {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1"), add("b", "2")]);
    await harness.sync(setupOf(OLD, chain, history));
    return chain;
  }

  async function inSchema<T>(schemaName: string, work: () => Promise<T>): Promise<T> {
    const live = harness.schemaName;
    harness.schemaName = schemaName;
    return work().finally(() => (harness.schemaName = live));
  }

  const begin = (setup: Setup, pool = harness.database.pool) =>
    changeVersions(pool, harness.schemaName, "begin", (transaction, found) =>
      beginBuild(transaction, { ...found, live: found.live! }, deploymentOf(projectOf(setup)), { keepEffects: true }),
    );

  async function build(setup: Setup) {
    await begin(setup);
    await inSchema(slotSchema(harness.schemaName, "next"), () => harness.sync(setup));
    return (await versions()).next!;
  }

  const promote = async ({ id }: { id: string }) => (await takeOver(harness.database.pool, harness.schemaName, id))!;

  test("history, enums and effects move with their version, there and back, and its writer is fenced", async () => {
    const chain = await indexed();
    const { pool } = harness.database;
    await createEffectTable(queriesOn(pool, harness.schemaName), harness.schemaName, { name: "e", chainId: undefined });
    await harness.rows(`insert into $.envio_effect_e values ('key', '1')`);
    const { store } = await harness.sync(setupOf(OLD, chain));
    const first = (await versions()).live!;
    chain.mine([add("a", "3")]);
    // Nothing of Sluice's own is taken for the user's.
    expect((await promote(await build(setupOf(NEW, chain)))).kept).toEqual([]);

    const state = async () => ({
      at: await column(`select text from $."Note_at"(1, 1) order by id`),
      now: await column(`select text from $."Note" order by id`),
      moods: await column(`select enum_range(null::$.mood)::text`),
      effects: await column("select id from $.envio_effect_e"),
    });
    expect(await state()).toEqual({ at: ["1", "2"], now: ["13", "2"], moods: ["{CALM,WILD}"], effects: ["key"] });
    await expect(store.recordError("late")).rejects.toThrow(LeaseLost);
    const claim = { reset: false, version: first.id };
    const project = projectOf(setupOf(OLD, chain));
    await expect(leaseStore(harness.database, harness.schemaName, project, claim)).rejects.toThrow(VersionMoved);

    // A third version is being built, which the rollback leaves alone.
    const third = await build(setupOf(NEW, chain, false));
    await promote(first);
    expect(await state()).toEqual({ at: ["1", "2"], now: ["1", "2"], moods: ["{CALM}"], effects: ["key"] });
    await promote(third);
    expect(await versions()).toMatchObject({ live: { id: third.id }, previous: { id: first.id } });
    await pruneVersions(pool, harness.schemaName, ["previous"]);
    expect(await column(`select nspname from pg_namespace where nspname like '${harness.schemaName}\\_\\_%'`)).toEqual(
      [],
    );
  });

  test("all that a user has built on the tables is as before, on the new ones", async () => {
    const chain = await indexed();
    await harness.rows(`
      create role analyst; create role guest; grant usage, create on schema "${harness.schemaName}" to analyst, guest;
      grant select on $."Note" to analyst with grant option; grant select (id, old) on $."Note" to guest;
      revoke execute on function $."Note_at" from public; comment on column $."Note".text is 'it''s text';
      create view $.moods with (security_barrier) as select id, mood, text from $."Note" where mood is distinct from 'CALM';
      create view $."Zz $x$ ; --" as select count(*)::int as n from $.moods, $._meta;
      create view $.a_first as select * from $."Zz $x$ ; --";
      alter view $.moods owner to analyst; grant select on $.moods to guest; comment on view $.moods is 'Moods';
      create materialized view $.kept as select id, text from $."Note"; create unique index kept_id on $.kept (id);
      create function $.shout(note $."Note") returns text language sql return upper(note.text);
      create view $.shouts as select $.shout(n) from $."Note" n; revoke all on function $.shout from public;
      create function $.pass() returns trigger language plpgsql as 'begin return new; end';
      create trigger passing before insert on $."Note" for each row execute function $.pass();
      create index lowered on $."Note" (lower(text)); create index aged on $."Note" (old);
      alter table $."Note" enable row level security, add constraint short check (length(text) < 9), alter text set default '';
      create policy only_a on $."Note" for select to guest using (id = 'a');
      create policy everything on $."Note" to analyst using (true);
      create table $.likes (note text references $."Note"); insert into $.likes values ('a');
      alter default privileges in schema "${harness.schemaName}" grant select on tables to guest`);
    const facts = async () =>
      column(`with r as (select * from pg_class where relnamespace = '"${harness.schemaName}"'::regnamespace and relname !~ '^(Tag|Pin)')
        select concat_ws(' ', relname, relowner::regrole, relrowsecurity, reloptions, obj_description(oid, 'pg_class'), pg_get_viewdef(oid),
          array(select unnest(coalesce(relacl, acldefault('r', relowner)))::text order by 1)) from r where relkind in ('r', 'v', 'm')
        union all select concat_ws(' ', relname, attname, attacl, atthasdef, col_description(r.oid, attnum))
          from r join pg_attribute on attrelid = r.oid where attname in ('id', 'text') and relkind <> 'i'
        union all select pg_get_indexdef(oid) from r where relname in ('kept_id', 'lowered')
        union all select concat(proname, coalesce(proacl, acldefault('f', proowner))) from pg_proc
          where pronamespace in (select relnamespace from r) and proname !~ '^(Tag|Pin)'
        union all select pg_get_constraintdef(oid) from pg_constraint where conrelid in (select oid from r) and contype in ('c', 'f')
        union all select pg_get_triggerdef(oid) from pg_trigger where tgrelid in (select oid from r) and not tgisinternal
        union all select concat(policyname, roles, cmd, qual) from pg_policies where schemaname = '${harness.schemaName}'
        order by 1`);
    const before = await facts();
    chain.mine([add("c", "x")]);
    const next = await build(setupOf(NEW, chain));
    await rehearseTakeOver(harness.database.pool, harness.schemaName, next.id);
    expect(await versions()).toMatchObject({ next: { id: next.id } });
    await warmUp(harness.database.pool, harness.schemaName, next);
    expect(await column(`select from pg_indexes where indexname = 'lowered'`)).toHaveLength(2);

    const taken = await promote(next);
    expect(await finishTakeOver(harness.database.pool, taken)).toEqual([]);
    expect(await facts()).toEqual(before);
    expect(local([...taken.kept])).toEqual(expect.arrayContaining(["view moods", "materialized view kept"]));
    expect(await column("select n from $.a_first")).toEqual([3]);
    expect(await column("select * from $.shouts order by 1")).toEqual(["1", "2", "X"]);
    expect(await column("select id from $.kept order by 1")).toEqual(["a", "b", "c"]);
    expect(await column(`select has_table_privilege('guest', '$."Pin"', 'select')`)).toEqual([true]);

    await finishTakeOver(harness.database.pool, await promote(taken.replaced));
    expect(await facts()).toEqual(before);
    expect(await column("select n from $.a_first")).toEqual([2]);
  });

  test("what cannot follow is named before anything is built", async () => {
    const chain = await indexed(false);
    await harness.rows(`create view $.olds as select old from $."Note"; create view $.tags as select count(*) from $."Tag";
      create table $.diary (mood $.mood); create table $."Pin" (); alter table $."Note" add extra int`);
    const { message } = await begin(setupOf(NEW, chain, false)).catch((error) => error);
    expect(local(message.split("\n  - ").slice(1))).toEqual([
      "Pin is yours, and the other version needs that name",
      "column Note.extra was added by hand, and the schema does not have it",
      "table diary depends on mood, and Sluice cannot make it again",
      "view olds uses Note.old, which is gone",
      "view tags uses Tag, which is gone",
    ]);
    expect(Object.keys(await versions())).toEqual(["live"]);
  });

  test("a view that no longer compiles stops the rehearsal and the take-over, and nothing changes", async () => {
    const chain = await indexed();
    await harness.rows(`create view $.sums as select sum(old) from $."Note"`);
    const next = await build(setupOf(OLD.replace("old: Int", "old: String"), chain));
    const before = await versions();
    for (const step of [rehearseTakeOver, takeOver]) {
      await expect(step(harness.database.pool, harness.schemaName, next.id)).rejects.toThrow(
        /view .*sums: function sum\(text\) does not exist/,
      );
    }
    expect(await versions()).toEqual(before);
    expect(await column("select * from $.sums")).toEqual([null]);
  });

  test("a role that may create no schema is told which two it needs, and they are enough", async () => {
    const name = harness.schemaName;
    await harness.rows(`create role modest login password 'x'; create schema "${name}" authorization modest`);
    const { connection } = harness.database;
    const modest = connectDatabase({ ...connection, server: { ...connection.server, user: "modest", password: "x" } });
    const setup = setupOf(OLD, new ScriptedChain());
    try {
      const { deployment } = await leaseStore(modest, name, projectOf(setup), { reset: false });
      await expect(begin(setup, modest.pool)).rejects.toThrow(
        `needs the schemas "${name}__next" and "${name}__previous"`,
      );
      for (const slot of ["next", "previous"])
        await harness.rows(`create schema "${name}__${slot}" authorization modest`);
      await harness.rows(`create view $.theirs as select id from $."Note"`);
      await expect(begin(setup, modest.pool)).rejects.toThrow("theirs belongs to postgres");
      await harness.rows("alter view $.theirs owner to modest");
      await begin(setup, modest.pool);
      for (const id of [(await versions()).next!.id, deployment.version]) await takeOver(modest.pool, name, id);
      await pruneVersions(modest.pool, name, ["previous"]);
      expect(await versions()).toEqual({ live: expect.objectContaining({ id: deployment.version }) });
      expect(await column(`select from pg_namespace where nspname like '${name}\\_\\_%'`)).toHaveLength(2);
    } finally {
      await modest.close();
    }
  });

  test("an open transaction postpones a take-over, and is not ended for it", async () => {
    const next = await build(setupOf(NEW, await indexed()));
    const client = await harness.database.readPool.connect();
    await client.query(`begin; select from "${harness.schemaName}"."Note"`);
    expect(isBusy(await promote(next).catch((error) => error))).toBe(true);
    await client.query(`select from "${harness.schemaName}"."Tag"; commit`).finally(() => client.release());
    await promote(next);
  });

  test("an API that nobody tells answers every query, while they lock tables in both orders and a column is renamed", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const setup = setupOf(OLD, chain, false);
    await harness.sync(setup);
    const { schema } = projectOf(setup);
    const entities = schema.entities.map((entity) => ({
      ...entity,
      fields: entity.fields.map((field) => (field.name === "text" ? { ...field, column: "words" } : field)),
    }));
    let other = await build({ ...setup, project: { schema: { ...schema, entities } } });
    const api = await startApi({
      env: { HASURA_EXTERNAL_PORT: "0" },
      database: harness.database,
      logger: silentLogger,
      projectName: "test",
      deployment: { schemaName: harness.schemaName, schema, chainIds: [1] },
    });
    let isOn = true;
    const ask = async (query: string) =>
      (await fetch(api.url, { method: "POST", body: JSON.stringify({ query }) })).json();
    const queries = ["{ Note { text } Tag { id } }", "{ Tag { id } Note { text } }"];
    const expected = { data: { Note: [{ text: "1" }], Tag: [] } };
    const load = Promise.all(
      [...queries, ...queries, ...queries].map(async (query) => {
        while (isOn) expect(await ask(query)).toEqual(expected);
      }),
    );
    load.catch(() => {});
    try {
      for (let i = 0; i < 4; i++) {
        other = (await promote(other)).replaced;
        expect(await ask(queries[0]!)).toEqual(expected);
      }
    } finally {
      isOn = false;
      await load.finally(api.close);
    }
  });

  test("an unused nullable field is added in place, and a reorg across that gives a fresh sync's rows", async () => {
    const chain = await indexed();
    chain.mine([remove("a"), add("b", "3")]);
    await harness.sync(setupOf(OLD, chain));
    const setup = setupOf(OLD.replace("text: String!", "label: Mood, text: String!"), chain);
    const lease = (unusedProperties: string[]) =>
      leaseStore(harness.database, harness.schemaName, projectOf(setup), {
        reset: false,
        code: { files: {}, unusedProperties },
      });
    await expect(lease([])).rejects.toThrow("column label is new");
    await lease(["label"]);
    chain.forkAfter(1);
    chain.mineEmpty(2);
    await harness.sync(setup);
    expect(await harness.column("Note", "text")).toEqual({ a: "1", b: "2" });

    const fresh = `${harness.schemaName} fresh`;
    await inSchema(fresh, () => harness.sync(setup));
    for (const at of [undefined, { block: 1 }]) {
      const digest = (schemaName: string) => readDigest(harness.database.pool, schemaName, at);
      expect(await digest(harness.schemaName)).toEqual(await digest(fresh));
    }
  });
});

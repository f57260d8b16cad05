import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { readDigest } from "../../runtime/store/digest.js";
import { FORMAT_VERSION } from "../../runtime/store/internal-tables.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders } from "../support/folders.js";
import {
  describeWithPostgres,
  postgresBin,
  startPostgres,
  type TestDatabase,
  type TestPostgres,
} from "../support/postgres.js";
import { chainAtWriting, chainSince, copyProject, DATABASES, index } from "./kept-database.js";

/** Every column, index and function, so that a change of the format without a migration shows. */
const SHAPE = `
  select concat_ws(' ', table_name, column_name, udt_name, is_nullable, collation_name) as line
    from information_schema.columns where table_schema = 'public'
  union all select indexdef from pg_indexes where schemaname = 'public'
  union all select oid::regprocedure::text from pg_proc where pronamespace = 'public'::regnamespace order by 1`;

const formats = Array.from({ length: FORMAT_VERSION }, (_, i) => i + 1);
const dumpOf = (format: number) => join(DATABASES, `format-${format}.sql`);
const folderOf = (format: number) => join(DATABASES, `format-${format}.embedded.tar.br`);

describeWithPostgres("databases that earlier versions wrote", () => {
  let postgres: TestPostgres, fresh: TestDatabase;

  beforeAll(async () => {
    postgres = await startPostgres();
    if (process.env.WRITE_DATABASES === "true") await writeDatabases(await postgres.createDatabase());
    fresh = await postgres.createDatabase();
    await index(copyProject(), chainSince(), fresh.env);
  });
  afterAll(async () => {
    await postgres.stop();
    removeFolders();
  });

  /** It undid the forked blocks, knew the registered token, and asked for no label that it had. */
  function expectResumed(output: string) {
    expect(output).toContain("Chain 1 has forked after block 6.");
    expect(output.match(/Labelling \d+/g)).toEqual(["Labelling 4"]);
    expect(output).not.toContain("handlers differ");
  }

  test("each format has its databases, and none is left untested", () => {
    const files = readdirSync(DATABASES).map((file) => join(DATABASES, file));
    expect(files.sort()).toEqual(formats.flatMap((format) => [folderOf(format), dumpOf(format)]).sort());
  });

  test.each(formats)("a server's tables of format %i resume, and end as a fresh sync's", async (format) => {
    const kept = await postgres.createDatabase();
    await kept.rows(`${readFileSync(dumpOf(format), "utf8")}; reset all`);
    expectResumed(await index(copyProject(), chainSince(), kept.env));
    for (const at of [undefined, { block: 3 }]) {
      expect(await readDigest(kept.pool, "public", at)).toEqual(await readDigest(fresh.pool, "public", at));
    }
    for (const query of [SHAPE, "select block_hash, params from raw_events order by block_number"]) {
      expect(await kept.rows(query)).toEqual(await fresh.rows(query));
    }
  });

  test.each(formats)("an embedded database of format %i resumes, and ends as a fresh sync's", async (format) => {
    const project = copyProject();
    mkdirSync(join(project, ".envio"));
    const input = brotliDecompressSync(readFileSync(folderOf(format)));
    execFileSync("tar", ["-xf", "-"], { cwd: join(project, ".envio"), input });
    expectResumed(await index(project, chainSince(), {}));
    const { output } = await runEnvio(project, ["digest", "--json"]);
    expect(JSON.parse(output)).toEqual(await readDigest(fresh.pool, "public"));
  });
});

/** Only for a format that has not been released: see the README here. */
async function writeDatabases({ env, url }: TestDatabase): Promise<void> {
  await index(copyProject(), chainAtWriting(), env);
  const flags = ["--no-owner", "--no-privileges", "--inserts"];
  const dump = execFileSync(join(postgresBin!, "pg_dump"), [...flags, url], { encoding: "utf8" });
  // Comments and psql's own commands.
  writeFileSync(
    dumpOf(FORMAT_VERSION),
    dump
      .replace(/^(--|\\).*\n/gm, "")
      .replace(/\n{3,}/g, "\n\n")
      .trimStart(),
  );

  const project = copyProject();
  await index(project, chainAtWriting(), {});
  const tar = execFileSync("tar", ["--owner=0", "--group=0", "-cf", "-", "database"], {
    cwd: join(project, ".envio"),
    maxBuffer: 2 ** 28,
  });
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(folderOf(FORMAT_VERSION), brotliCompressSync(tar, { params }));
}

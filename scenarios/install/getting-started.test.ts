import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { parse } from "yaml";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { freePort } from "../support/ports.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";
import { shell, startShell } from "./shell.js";

const INSTALL_TIMEOUT_MS = 600_000;
/** One thread writes npm's many small files with less work for the kernel than four do. */
const INSTALLING = { UV_THREADPOOL_SIZE: "1" };

const page = readFileSync(join(repositoryRoot, "docs/getting-started.md"), "utf8");
const blocks = [...page.matchAll(/```sh\n(.*?)```/gs)].map((match) => match[1]);
const [create, tryIt, indexRealContract, queryRows] = blocks;

const home = tempFolder();
afterAll(async () => {
  // npx keeps what it installs for good.
  const kept = join((await shell(home, "npm config get cache --loglevel=silent")).trim(), "_npx");
  for (const entry of existsSync(kept) ? readdirSync(kept) : []) {
    const manifest = join(kept, entry, "package.json");
    if (existsSync(manifest) && readFileSync(manifest, "utf8").includes(home)) {
      rmSync(join(kept, entry), { recursive: true });
    }
  }
  removeFolders();
});

test("every block of commands on the page is run below", () => {
  expect(blocks).toHaveLength(4);
});

describe("from the tarball that npm pack makes", () => {
  const folder = join(home, "from a tarball, é");
  const project = join(folder, "my-indexer");
  let packed: string[];

  beforeAll(async () => {
    const pack = 'mkdir "$TO" && npm pack --ignore-scripts --loglevel=silent --pack-destination "$TO"';
    await shell(repositoryRoot, pack, { TO: folder });
    const tarball = join(folder, readdirSync(folder)[0]);
    packed = (await shell(folder, 'tar -tzf "$SLUICE"', { SLUICE: tarball })).trim().split("\n");
    await shell(folder, create, { ...INSTALLING, SLUICE: tarball });
    rmSync(tarball);
  }, INSTALL_TIMEOUT_MS);

  test("the package holds the program, its files and its manual, and no tests or sources", () => {
    const top = new Set(packed.map((path) => path.split("/")[1]));
    expect([...top].filter((name) => name !== "README.md").sort()).toEqual([
      "LICENSE",
      "cli",
      "dist",
      "docker",
      "docs",
      "package.json",
      "rescript.json",
      "templates",
    ]);
    // ReScript's bindings are compiled by the project's own compiler.
    expect(packed.filter((path) => path.startsWith("package/cli/") && !path.endsWith(".res"))).toEqual([]);
    expect(packed.filter((path) => /^package\/dist\/.*\.(test\.|fixture\.|tsbuildinfo)/.test(path))).toEqual([]);
  });

  test("the project has the files that npm is known to drop", () => {
    expect(readdirSync(project)).toEqual(expect.arrayContaining([".gitignore", ".env.example"]));
  });

  test("its demo shows rows, and its tests pass", async () => {
    const output = await shell(project, tryIt);
    expect(output).toMatch(/0x[0-9a-fA-F]{40}'.*'\d+'/);
    expect(output).toMatch(/pass 7\b/);
  });

  describe("on a node that stands in for Ethereum", () => {
    let anvil: Anvil;
    let indexer: ReturnType<typeof startShell> | undefined;

    beforeAll(async () => {
      const [network] = parse(readFileSync(join(project, "config.yaml"), "utf8")).networks;
      expect(network.id).toBe(1);
      const { Token } = compile(readFileSync(join(project, "demo/Token.sol"), "utf8"));
      anvil = await startAnvil(network.id, ["--number", String(network.start_block)]);
      const { address } = network.contracts[0];
      const bytecode = await anvil.client.getCode({ address: (await anvil.deploy(Token)).address });
      await anvil.client.setCode({ address, bytecode: bytecode! });
      await anvil.contractAt(Token.abi, address).write("mint", [anvil.accounts[1], 42n]);
    });
    afterEach(() => indexer?.stop());
    afterAll(() => anvil?.stop());

    async function expectRows(cwd: string, command: string, env: NodeJS.ProcessEnv) {
      const port = String(await freePort());
      indexer = startShell(cwd, command, { HASURA_EXTERNAL_PORT: port, ENVIO_EMBEDDED_PG_PORT: "0", ...env });
      const rows = JSON.stringify({ Account: [{ id: anvil.accounts[1], balance: "42" }] });
      await eventually(async () => {
        const { output } = await startShell(cwd, queryRows.replace(":8080", `:${port}`)).exited;
        if (!output.includes(rows)) throw new Error(`No ${rows} in:\n${output}\n${indexer?.output()}`);
      });
    }

    test("it indexes the node that .env names, and answers the page's query", async () => {
      const [setUp, run] = indexRealContract.split(/(?=npm run dev)/);
      await shell(project, setUp, { RPC_URL: anvil.url });
      // Were the page's line for .env wrong, the indexer would fall back on a public endpoint.
      expect(readFileSync(join(project, ".env"), "utf8")).toContain(`\nENVIO_RPC_URL_1=${anvil.url}\n`);
      await expectRows(project, run, { ENVIO_INDEXER_PORT: "0" });
    });

    test("the Dockerfile's install and start commands give a healthy indexer, outside a container", async () => {
      const read = (file: string) => readFileSync(join(project, "node_modules/envio/docker", file), "utf8");
      const dockerfile = read("Dockerfile");
      const ignored = read("Dockerfile.dockerignore").replaceAll("**/", "").split("\n");
      const image = join(folder, "image");
      cpSync(project, image, { recursive: true, filter: (path) => !ignored.includes(basename(path)) });
      await shell(image, dockerfile.match(/^RUN .*(npm .*)/m)![1], INSTALLING);

      const start = JSON.parse(dockerfile.match(/^CMD (.*)/m)![1]).join(" ");
      const port = String(await freePort());
      await expectRows(image, start, { ENVIO_RPC_URL_1: anvil.url, ENVIO_INDEXER_PORT: port });
      const health = dockerfile.match(/CMD wget .*"(.*)"/)![1].replace("$ENVIO_INDEXER_PORT", port);
      expect((await fetch(health)).status).toBe(200);
    });
  });
});

describe("from a git URL", () => {
  const clone = join(home, "sluice");
  const project = join(home, "my-indexer");

  beforeAll(async () => {
    // The working tree rather than its last commit, so that this tests the code as it is now.
    const files = await shell(repositoryRoot, "git ls-files -z --cached --others --exclude-standard");
    for (const path of files.split("\0").filter((path) => path && existsSync(join(repositoryRoot, path)))) {
      cpSync(join(repositoryRoot, path), join(clone, path));
    }
    const commit = "git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false commit -qm Sluice";
    await shell(clone, `git init -q && git add -A && ${commit}`);
    await shell(home, create, { ...INSTALLING, SLUICE: `git+file://${clone}` });
    rmSync(clone, { recursive: true });
  }, INSTALL_TIMEOUT_MS);

  test("the project does not depend on a path that only this machine has", () => {
    for (const file of ["package.json", "package-lock.json"]) {
      expect(readFileSync(join(project, file), "utf8")).not.toContain(home);
    }
  });

  test("it passes the type checker and indexes", async () => {
    const output = await shell(project, "npm test");
    expect(output).toContain("tsc --noEmit");
    expect(output).toMatch(/pass 7\b/);
  });
});

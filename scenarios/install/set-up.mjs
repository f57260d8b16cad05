// Run before `npm start` and `npm test`, so that both work on a fresh clone. It can rely on nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

const { packages } = readJson("package-lock.json");
const needed = Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies });
const isInstalled = needed
  .map((name) => `node_modules/${name}`)
  .every(
    (path) => existsSync(`${path}/package.json`) && readJson(`${path}/package.json`).version === packages[path].version,
  );

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (!isInstalled) {
  console.log("Installing the dependencies.");
  run("npm install --no-save --include=dev --ignore-scripts --loglevel=error");
}
run("npm run --silent build");

// Bundles app/ into dist/console/. It does nothing if no input has changed since the last time.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = dirname(fileURLToPath(import.meta.url));
const root = resolve(here, "../../..");
const app = join(here, "app");
const out = join(root, "dist/console");
const stamp = join(root, "dist/console.tsbuildinfo");

function hashInputs() {
  const sources = readdirSync(app, { recursive: true }).filter((name) => /(?<!\.test)\.\w+$/.test(name));
  const files = [...sources.sort().map((name) => join(app, name)), join(here, "build.mjs")];
  const hash = createHash("sha256");
  for (const file of [...files, join(root, "package-lock.json")].filter(existsSync)) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}

async function bundle() {
  const { build } = await import("esbuild");
  rmSync(out, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(app, "icon.svg")],
    outdir: out,
    entryNames: "[name]-[hash]",
    loader: { ".svg": "copy" },
    metafile: true,
    logLevel: "warning",
  });
  const icon = basename(Object.keys(metafile.outputs)[0]);
  writeFileSync(join(out, "index.html"), readFileSync(join(app, "index.html"), "utf8").replace("%ICON%", icon));
}

const inputs = hashInputs();
if (!existsSync(join(out, "index.html")) || !existsSync(stamp) || readFileSync(stamp, "utf8") !== inputs) {
  await bundle();
  writeFileSync(stamp, inputs);
}

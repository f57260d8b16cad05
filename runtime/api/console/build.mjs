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

/** Fonts and images that a style sheet embeds become files: a browser fetches only those that it needs. */
const embeddedFiles = {
  name: "embedded-files",
  setup(build) {
    build.onResolve({ filter: /^data:(font|image)\/\w+;base64,/ }, ({ path }) => {
      const [, kind, extension, base64] = /^data:(\w+)\/(\w+);base64,(.*)$/s.exec(path);
      const id = createHash("sha256").update(base64).digest("hex");
      return { path: `${id}/${kind}.${extension}`, namespace: "embedded", pluginData: base64 };
    });
    build.onLoad({ filter: /./, namespace: "embedded" }, ({ pluginData }) => ({
      contents: Buffer.from(pluginData, "base64"),
      loader: "file",
    }));
  },
};

/** The licence of every package that has a file in the bundle. */
function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].map((relative) => {
    const folder = resolve(app, relative);
    const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    // GraphiQL's plugins ship no licence file, and share GraphiQL's.
    const home = name.startsWith("@graphiql/") ? join(root, "node_modules/graphiql") : folder;
    const file = readdirSync(home).find((entry) => /^licen[cs]e/i.test(entry));
    const summary = `Licence: ${license}${author ? `, by ${author.name ?? author}` : ""}`;
    return `${name} ${version}\n\n${file ? readFileSync(join(home, file), "utf8").trim() : summary}`;
  });
  const fonts = readFileSync(join(app, "font-notices.txt"), "utf8");
  return [...new Set(notices)]
    .sort()
    .concat(fonts)
    .join(`\n\n${"-".repeat(80)}\n\n`);
}

async function bundle() {
  const { build } = await import("esbuild");
  rmSync(out, { recursive: true, force: true });
  const entries = { SCRIPT: "main.tsx", STYLES: "styles/index.css", ICON: "icon.svg" };
  const { metafile } = await build({
    absWorkingDir: app,
    entryPoints: Object.values(entries),
    outdir: out,
    entryNames: "[name]-[hash]",
    chunkNames: "chunk-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    minify: true,
    // The first versions with light-dark().
    target: ["chrome123", "firefox120", "safari17.5"],
    loader: { ".svg": "copy" },
    plugins: [embeddedFiles],
    metafile: true,
    logLevel: "warning",
  });
  let page = readFileSync(join(app, "index.html"), "utf8");
  for (const [slot, entry] of Object.entries(entries)) {
    const [file] = Object.entries(metafile.outputs).find(([, output]) => output.entryPoint === entry);
    page = page.replace(`%${slot}%`, basename(file));
  }
  writeFileSync(join(out, "licenses.txt"), licenceNotices(Object.keys(metafile.inputs)));
  writeFileSync(join(out, "index.html"), page);
}

const inputs = hashInputs();
if (!existsSync(join(out, "index.html")) || !existsSync(stamp) || readFileSync(stamp, "utf8") !== inputs) {
  await bundle();
  writeFileSync(stamp, inputs);
}

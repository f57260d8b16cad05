// Node.js 20 compiles every module anew in each process, and the tests start hundreds. They share the compiled code of
// this checkout's build and libraries.
const { createHash } = require("node:crypto");
const { closeSync, existsSync, fstatSync, openSync, readSync, renameSync, writeFileSync } = require("node:fs");
const Module = require("node:module");
const { join, resolve, sep } = require("node:path");
const { cachedDataVersionTag } = require("node:v8");
const { Script } = require("node:vm");

const CACHED_FOLDERS = ["dist", "node_modules"].map((name) => resolve(__dirname, "../..", name) + sep);
/** By then a program has compiled most of what it uses. Many never exit, as tests kill them. */
const SAVE_AFTER_MS = 2000;

/** Cached code cannot call `import()`. TypeScript's compiler, the largest of all, has the word only in its texts. */
function isCacheable(source, file) {
  if (!CACHED_FOLDERS.some((folder) => file.startsWith(folder))) return false;
  return /[\\/](_tsc|typescript)\.js$/.test(file) || !/\bimport\(/.test(source);
}

/** A module may be loaded while a sandboxed handler runs, and `readFileSync` would then meet the sandbox's guards. */
function readPastSandbox(path) {
  const file = openSync(path);
  const bytes = Buffer.allocUnsafe(fstatSync(file).size);
  readSync(file, bytes);
  closeSync(file);
  return bytes;
}

module.exports = function shareCompiledCode(folder) {
  // V8 takes only code that was saved under its present flags, and checks no more of the source than its length.
  const pathOf = (key) => join(folder, createHash("sha1").update(`${cachedDataVersionTag()} ${key}`).digest("hex"));
  const unsaved = new Map();

  function save() {
    // The run's folder goes with the run, which a program may outlive.
    if (!existsSync(folder)) return;
    for (const [key, script] of unsaved) {
      const path = pathOf(key);
      if (existsSync(path)) continue;
      const draft = `${path}.${process.pid}.${Math.random()}`;
      writeFileSync(draft, script.createCachedData());
      renameSync(draft, path);
    }
    unsaved.clear();
  }
  process.once("exit", save);
  setTimeout(save, SAVE_AFTER_MS).unref();

  function compile(source, file) {
    const key = `${source.length} ${file}`;
    const path = pathOf(key);
    const cachedData = existsSync(path) ? readPastSandbox(path) : undefined;
    try {
      const script = new Script(Module.wrap(source), { filename: file, cachedData });
      if (cachedData === undefined) unsaved.set(key, script);
      return script.runInThisContext();
    } catch {
      // An ES module, or one with a hashbang. Node.js knows what to do with it.
      return undefined;
    }
  }

  const { _compile } = Module.prototype;
  Module.prototype._compile = function (source, file, ...rest) {
    const body = rest[0] !== "module" && isCacheable(source, file) && compile(source, file);
    if (!body) return _compile.call(this, source, file, ...rest);
    // Only Node.js can make the module's `require`.
    Object.defineProperty(this, "compiledBody", { value: body, configurable: true });
    return _compile.call(this, "return module.compiledBody.apply(this, arguments);", file, ...rest);
  };
};

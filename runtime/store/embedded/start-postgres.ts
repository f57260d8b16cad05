import { type Extension, PGlite } from "@electric-sql/pglite";
import { SluiceError, messageOf } from "../../model/errors.js";
import { prepareDataFolder, resetHint } from "./data-folder.js";

export type Postgres = {
  readonly pglite: PGlite;
  /** What SIGINT does to a backend: the running statement fails. */
  cancel(): void;
  /** What SIGALRM does: the timeouts that are due take effect. */
  ringAlarm(): void;
};

/** Given on the command line, so that `RESET` returns to them and `ALTER SYSTEM` cannot change them. */
const SETTINGS = {
  timezone: "UTC",
  datestyle: "ISO,MDY",
  shared_buffers: "128MB",
  // Nothing replicates this database, and a new file needs no zeros.
  wal_level: "minimal",
  max_wal_senders: "0",
  wal_init_zero: "off",
  // Errors go to the client. The log is read only to explain a failure to start.
  log_min_messages: "fatal",
};

/** WebAssembly functions that call no other may use this much below the stack pointer. */
const RED_ZONE_BYTES = 128;

/** Opens the database, creating it first if need be. `setTimer` stands in for the system's interval timer. */
export async function startPostgres(dataFolder: string, setTimer: (ms: number) => void): Promise<Postgres> {
  const flags = Object.entries(SETTINGS).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const startParams = [...PGlite.defaultStartParams, ...flags];
  let lastComplaint: string | undefined;
  const onStderr = (line: string): boolean => {
    lastComplaint = /(?:FATAL|PANIC): +(.*)/.exec(line)?.[1] ?? lastComplaint;
    return false;
  };
  let exports: Record<string, unknown> = {};
  const signals: Extension = {
    name: "signals",
    setup: async (_pglite, options) => ({
      emscriptenOpts: {
        ...options,
        instantiateWasm(
          imports: { env: object },
          done: (instance: { exports: typeof exports }, module: unknown) => void,
        ) {
          // Emscripten's own timer needs the event loop, which a running statement never returns to.
          const _setitimer_js = (_which: number, ms: number): number => (setTimer(ms), 0);
          Object.assign(imports.env, { _setitimer_js });
          const keepExports: typeof done = (instance, module) => {
            exports = instance.exports;
            done(instance, module);
          };
          return options.instantiateWasm(imports, keepExports);
        },
      },
    }),
  };

  let pglite: PGlite;
  try {
    prepareDataFolder(dataFolder);
    pglite = await PGlite.create({ dataDir: dataFolder, startParams, onStderr, extensions: { signals } });
  } catch (cause) {
    if (cause instanceof SluiceError) throw cause;
    throw new SluiceError(`The embedded database cannot start: ${lastComplaint ?? messageOf(cause)}.`, {
      hint: `If the disk has room and the folder is writable, the data is damaged. ${resetHint(dataFolder)}`,
    });
  }

  const module = pglite.Module;
  const { _emscripten_timeout: raiseAlarm } = exports;
  if (typeof raiseAlarm !== "function") throw new Error("This PGlite has no timer to ring.");
  const pending = ["_QueryCancelPending", "_InterruptPending"].map((name) => Number(Reflect.get(module, name)));
  return {
    pglite,
    cancel() {
      for (const address of pending) module.HEAPU8[address] = 1;
    },
    ringAlarm() {
      const stack = module.stackSave();
      module.stackRestore(stack - RED_ZONE_BYTES);
      raiseAlarm(0, performance.now());
      module.stackRestore(stack);
    },
  };
}

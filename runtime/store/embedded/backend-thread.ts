/** The thread that runs PostgreSQL. Like a real backend it blocks on input, so that COPY can stream. */
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { PGlite } from "@electric-sql/pglite";
import { SluiceError } from "../../model/errors.js";
import { type BackendLink, FLAG, type Order, type Report } from "./backend-link.js";
import { INTERRUPT_HANDLER } from "./interrupt.js";
import { type Postgres, startPostgres } from "./start-postgres.js";

/** A result passes on in pieces of this size, at the pace of its reader. */
const OUTPUT_BYTES = 256 * 1024;
/** The exit status by which PGlite unwinds to the main loop after an SQL error. */
const SQL_ERROR = 100;

const { dataFolder, orders, flags }: BackendLink = workerData;

let input: Uint8Array = new Uint8Array();
let output: Uint8Array[] = [];
let outputBytes = 0;
let stopping = false;

function report(message: Report): void {
  parentPort?.postMessage(message);
}

function awaitOrder(): void {
  while (Atomics.exchange(flags, FLAG.order, 0) === 0) Atomics.wait(flags, FLAG.order, 0);
  const order: Order = receiveMessageOnPort(orders)?.message;
  if (order.kind === "stop") stopping = true;
  else if (order.bytes.length > 0) input = order.bytes;
}

function handOver(done: boolean): void {
  // Not `Buffer.concat`: a pooled buffer would be posted with its whole pool.
  const bytes = new Uint8Array(outputBytes);
  let offset = 0;
  for (const piece of output) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  output = [];
  outputBytes = 0;
  parentPort?.postMessage({ kind: "output", bytes, done } satisfies Report, [bytes.buffer]);
  awaitOrder();
}

function connectSocket(module: PGlite["Module"]): void {
  const read = (address: number, capacity: number): number => {
    while (input.length === 0 && !stopping) handOver(true);
    const piece = input.subarray(0, capacity);
    module.HEAPU8.set(piece, address);
    input = input.subarray(piece.length);
    return piece.length;
  };
  const write = (address: number, length: number): number => {
    output.push(module.HEAPU8.slice(address, address + length));
    outputBytes += length;
    if (outputBytes >= OUTPUT_BYTES && !stopping) handOver(false);
    return length;
  };
  module._pgl_set_rw_cbs(module.addFunction(read, "ipi"), module.addFunction(write, "ipi"));
}

function handleMessage(module: PGlite["Module"]): void {
  const stack = module.stackSave();
  try {
    module._PostgresMainLoopOnce();
  } catch (error) {
    if (typeof error !== "object" || error === null || !("status" in error) || error.status !== SQL_ERROR) throw error;
    module.stackRestore(stack);
    module._PostgresMainLongJmp();
  }
  module._PostgresSendReadyForQueryIfNecessary();
  module._pgl_pq_flush();
}

function serve({ pglite, cancel, ringAlarm }: Postgres): void {
  const module = pglite.Module;
  connectSocket(module);
  Reflect.set(globalThis, INTERRUPT_HANDLER, () => {
    if (Atomics.exchange(flags, FLAG.alarm, 0) === 1) ringAlarm();
    if (Atomics.exchange(flags, FLAG.cancel, 0) === 1) cancel();
  });
  report({ kind: "ready" });
  awaitOrder();
  while (!stopping) {
    if (input.length > 0 || module._pq_buffer_remaining_data() > 0) handleMessage(module);
    else handOver(true);
  }
}

async function main(): Promise<void> {
  let postgres: Postgres;
  try {
    postgres = await startPostgres(dataFolder, (ms) => report({ kind: "timer", ms }));
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    return report({ kind: "refused", message: error.message, hint: error.hint });
  }
  serve(postgres);
  await postgres.pglite.close();
}

void main().then(() => process.exit());

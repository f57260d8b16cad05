/** The global function that a thread defines to receive interrupts. */
export const INTERRUPT_HANDLER = "sluiceInterrupt";

const GIVE_UP_MS = 2_000;

/**
 * Calls a thread's interrupt handler even while it is busy in WebAssembly, as a signal would. Nothing but V8's
 * inspector can do that; the session is within the process and opens no port. Only the main thread can call this.
 */
export async function interruptThread(threadId: number): Promise<void> {
  const { Session } = await import("node:inspector");
  const session = new Session();
  session.connect();
  let timer: NodeJS.Timeout | undefined;
  await new Promise<unknown>((resolve) => {
    timer = setTimeout(resolve, GIVE_UP_MS).unref();
    session.on("NodeWorker.receivedMessageFromWorker", resolve);
    session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
      if (!workerInfo.title.startsWith(`[worker ${threadId}]`)) return;
      const call = { id: 1, method: "Runtime.evaluate", params: { expression: `${INTERRUPT_HANDLER}()` } };
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message: JSON.stringify(call) });
    });
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  });
  clearTimeout(timer);
  // The answer arrives inside the inspector's own call, where the session must not be destroyed.
  await new Promise((resolve) => setImmediate(resolve));
  session.disconnect();
}

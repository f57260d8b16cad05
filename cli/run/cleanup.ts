type Step = () => unknown;

/** Runs the work, and then what it has deferred, in reverse, however it ends. */
export async function withCleanup(work: (defer: (step: Step) => void) => Promise<void>): Promise<void> {
  const steps: Step[] = [];
  try {
    await work((step) => steps.unshift(step));
  } finally {
    for (const step of steps) await step();
  }
}

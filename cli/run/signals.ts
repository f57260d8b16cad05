/** Aborts at the first SIGINT or SIGTERM. A second one ends the process at once, which loses nothing that is committed. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const [name, code] of [
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ] as const) {
    process.on(name, () => {
      // npm passes on a Ctrl-C that the terminal has sent to us as well.
      if (firstAt !== undefined && Date.now() - firstAt > 500) process.exit(code);
      firstAt ??= Date.now();
      controller.abort();
    });
  }
  return controller.signal;
}

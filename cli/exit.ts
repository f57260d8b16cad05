/** Ends the process once its output is written. Handlers may leave timers and sockets open, so it would not end itself. */
export function exit(code: number): void {
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}

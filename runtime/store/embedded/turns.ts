/** Hands out the one backend, first come first served. */
export class Turns {
  readonly #waiting: (() => void)[] = [];
  #taken = false;

  get contested(): boolean {
    return this.#waiting.length > 0;
  }

  async take(): Promise<void> {
    if (this.#taken) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#taken = true;
  }

  pass(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#taken = false;
  }
}

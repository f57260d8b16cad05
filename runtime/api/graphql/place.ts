import { ApiError } from "../api-error.js";

/** Where in the request something is. Its path is spelt out only for an error. */
export class Place {
  static readonly root = new Place(undefined, "$", false);

  readonly parent: Place | undefined;
  readonly #step: string | number;
  /** Inside a variable's JSON, where a string stands for an enum value. */
  readonly inJson: boolean;

  private constructor(parent: Place | undefined, step: string | number, inJson: boolean) {
    this.parent = parent;
    this.#step = step;
    this.inJson = inJson;
  }

  to(step: string | number): Place {
    return new Place(this, step, this.inJson);
  }

  asJson(): Place {
    return new Place(this.parent, this.#step, true);
  }

  error(message: string, code = "validation-failed"): ApiError {
    return new ApiError(code, message, this.#path());
  }

  #path(): string {
    if (this.parent === undefined) return "$";
    return this.parent.#path() + (typeof this.#step === "number" ? `[${this.#step}]` : `.${this.#step}`);
  }
}

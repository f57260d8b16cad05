/** An error as Hasura reports it: one message, a code, and a JSON path into the request. */
export class ApiError extends Error {
  readonly code: string;
  readonly path: string;

  constructor(code: string, message: string, path = "$") {
    super(message);
    this.name = new.target.name;
    this.code = code;
    this.path = path;
  }

  toJSON(): object {
    return { message: this.message, extensions: { path: this.path, code: this.code } };
  }
}

/** The whole GraphQL response for a failure. */
export function errorResponse(error: ApiError): string {
  return JSON.stringify({ errors: [error] });
}

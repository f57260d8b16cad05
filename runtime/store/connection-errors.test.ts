import { isTransient } from "./connection-errors.js";

const failure = (code, message = "failed") => Object.assign(new Error(message), { code });

test.each(["08006", "25006", "40001", "40P01", "53100", "53200", "53300", "57P01", "57P03", "ECONNRESET"])(
  "%s is worth a retry, also as a cause",
  (code) => {
    expect(isTransient(failure(code))).toBe(true);
    expect(isTransient(new Error("Cannot commit.", { cause: failure(code) }))).toBe(true);
  },
);

test.each(["22003", "23505", "28P01", "42P01", "57014", "57P04", "ENOENT"])("%s is not", (code) => {
  expect(isTransient(failure(code))).toBe(false);
});

test("a protocol violation is worth a retry only when a pooler reports its own trouble", () => {
  expect(isTransient(failure("08P01", "server conn crashed?"))).toBe(true);
  expect(isTransient(failure("08P01", "bind message supplies 1 parameters"))).toBe(false);
});

test("data that quotes a connection error is not one", () => {
  expect(isTransient(failure("22P02", 'invalid input syntax: "Connection terminated"'))).toBe(false);
  expect(isTransient(undefined)).toBe(false);
});

import { BoundedCache } from "./bounded-cache.js";

test("it keeps what is in use, and forgets the rest and whatever is too heavy", () => {
  const cache = new BoundedCache<string>(100, (_key, value) => value.length);
  const made: string[] = [];
  const get = (key: string, weight = 10) => cache.get(key, () => (made.push(key), "x".repeat(weight)));
  for (let i = 0; i < 50; i++) ["hot", `cold${i}`].forEach((key) => get(key));
  expect(made.filter((key) => key === "hot")).toHaveLength(1);

  made.length = 0;
  for (const key of ["cold49", "cold39"]) get(key);
  for (const key of ["heavy", "heavy"]) get(key, 51);
  expect(made).toEqual(["cold39", "heavy", "heavy"]);
});

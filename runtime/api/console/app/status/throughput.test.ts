import { expect, test } from "@jest/globals";
import { addSample, axisTop, ratesOf, totalEvents } from "./throughput.js";

const sample = (second: number, eventsProcessed: number) => ({
  time: second * 1000,
  status: { chains: [{ eventsProcessed }] },
});
const rates = (...samples) => ratesOf(samples, totalEvents).map(({ rate }) => rate);

test("lumpy commits give the mean rate", () => {
  expect(rates(sample(0, 0), sample(1, 0), sample(2, 1000), sample(4, 1000))).toEqual([0, 500, 250]);
});

test("a fresh start is no negative rate", () => {
  expect(rates(sample(0, 5000), sample(1, 0), sample(2, 100))).toEqual([0, 50]);
});

test("a gap in the samples is no spike", () => {
  expect(rates(sample(0, 0), sample(60, 6000), sample(61, 6100))).toEqual([100, 100]);
});

test("old samples are dropped", () => {
  expect(addSample([sample(0, 0), sample(200, 1)], sample(400, 2))).toEqual([sample(200, 1), sample(400, 2)]);
});

test("the axis ends on a round number", () => {
  expect([0, 1, 1.2, 30, 8001, 20_000].map(axisTop)).toEqual([1, 1, 2, 40, 10_000, 20_000]);
});

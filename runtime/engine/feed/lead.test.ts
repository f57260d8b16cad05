import { Lead } from "./lead.js";

function afterWait(waitMs: number) {
  const lead = new Lead();
  lead.ranDry(0);
  lead.pageCame(waitMs, waitMs, 100);
  return lead;
}

test("the longer the handlers wait, the more is read ahead", () => {
  expect([0, 50, 1_000].map((waitMs) => afterWait(waitMs).items)).toEqual([500, 1_000, 10_500]);
});

test("an empty page does not end a wait", () => {
  const lead = new Lead();
  lead.ranDry(0);
  lead.pageCame(10, 10, 0);
  lead.ranDry(20);
  lead.pageCame(50, 50, 100);
  expect(lead.items).toBe(1_000);
});

test("it shrinks back while pages come in time, but not soon after a wait", () => {
  const lead = afterWait(1_000);
  lead.pageCame(20_000, 20_000, 100);
  expect(lead.items).toBe(10_500);
  for (let page = 0; page < 20; page++) lead.pageCame(21_000 + page, 21_000 + page, 100);
  expect(lead.items).toBe(500);
});

test("time in which this thread was busy is no wait", () => {
  const lead = new Lead();
  lead.ranDry(400);
  lead.pageCame(10_000, 450, 100);
  expect(lead.items).toBe(1_000);
});

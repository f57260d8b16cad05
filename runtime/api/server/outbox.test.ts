import { afterEach, beforeEach, expect, jest, test } from "@jest/globals";
import type { WebSocket } from "ws";
import { Outbox } from "./outbox.js";

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

/** An outbox whose client takes a message only when told to. */
function slowClient() {
  const waiting: (() => void)[] = [];
  const socket = { send: (_message: string, taken: () => void) => waiting.push(taken), terminate: jest.fn() };
  const outbox = new Outbox(socket as unknown as WebSocket);
  return { send: () => void outbox.send("{}"), take: () => waiting.shift()!(), terminate: socket.terminate };
}

test("a client is cut off once it has taken nothing for a minute", () => {
  const { send, take, terminate } = slowClient();
  send();
  jest.advanceTimersByTime(60_000);
  send();
  take();
  jest.advanceTimersByTime(60_000);
  send();
  expect(terminate).not.toHaveBeenCalled();
  jest.advanceTimersByTime(1);
  send();
  expect(terminate).toHaveBeenCalled();
});

test("a client is cut off past 20,000 unread messages", () => {
  const { send, terminate } = slowClient();
  for (let i = 0; i < 20_000; i++) send();
  expect(terminate).not.toHaveBeenCalled();
  send();
  expect(terminate).toHaveBeenCalled();
});

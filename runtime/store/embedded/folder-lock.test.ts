import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { removeFolders, tempFolder } from "../../../scenarios/support/folders.js";
import { lockFolder } from "./folder-lock.js";

afterAll(removeFolders);

test("of several that start together, one gets the folder", async () => {
  const folder = tempFolder();
  const results = await Promise.allSettled([1, 2, 3].map(() => lockFolder(folder)));
  const winners = results.filter((result) => result.status === "fulfilled");
  for (const { value: unlock } of winners) unlock();
  expect(winners).toHaveLength(1);
  expect(readdirSync(folder)).toEqual([]);
});

test("a claim is void if its process id and its port have both gone to others", async () => {
  const folder = tempFolder();
  const stranger = createServer((socket) => socket.end("hello")).listen(0, "127.0.0.1");
  await once(stranger, "listening");
  writeFileSync(join(folder, `lock-${process.pid}-${stranger.address().port}-abc123`), "");
  const unlock = await lockFolder(folder).finally(() => stranger.close());
  unlock();
  expect(readdirSync(folder)).toEqual([]);
});

test("a holder that is alive but silent keeps the folder", async () => {
  const folder = tempFolder();
  const suspended = createServer().listen(0, "127.0.0.1");
  await once(suspended, "listening");
  writeFileSync(join(folder, `lock-${process.pid}-${suspended.address().port}-abc123`), "");
  await expect(lockFolder(folder).finally(() => suspended.close())).rejects.toThrow("in use by another process");
});

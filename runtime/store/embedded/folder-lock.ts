import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SluiceError, codeOf } from "../../model/errors.js";

/** A claim is an empty file with this name. It counts only while the port answers with the token. */
const CLAIM = /^lock-(?<pid>\d+)-(?<port>\d+)-(?<token>[0-9a-f]+)$/;
const ATTEMPTS = 4;
const ANSWER_MS = 500;

/**
 * Keeps other processes out of a folder, and gives the function that lets them in again. Each process files its claim
 * before it looks for others, so two cannot both get in. The system closes a dead process's port, which voids its claim.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  mkdirSync(folder, { recursive: true });
  const token = randomBytes(8).toString("hex");
  const witness = createServer((socket) => socket.on("error", () => {}).end(token));
  await once(witness.listen(0, "127.0.0.1"), "listening");
  const address = witness.address();
  const own = `lock-${process.pid}-${typeof address === "object" ? address?.port : address}-${token}`;
  const withdraw = (): void => rmSync(join(folder, own), { force: true });

  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(folder, own), "");
    const holder = await findHolder(folder, own);
    if (holder === undefined) break;
    withdraw();
    if (attempt === ATTEMPTS) {
      witness.close();
      throw new SluiceError(`The embedded database in ${folder} is in use by another process (${holder}).`, {
        hint: "Stop that one first. To share a database between processes, use PostgreSQL.",
      });
    }
    // Two that start together see each other, and both step back.
    await sleep(Math.random() * 100);
  }
  return () => {
    withdraw();
    witness.close();
  };
}

async function findHolder(folder: string, own: string): Promise<string | undefined> {
  for (const name of readdirSync(folder)) {
    const claim = CLAIM.exec(name)?.groups;
    if (claim === undefined || name === own) continue;
    const answer = await ask(Number(claim.port));
    // Silence comes from a holder that is suspended, or from a stranger who has the port now.
    if (answer === undefined ? isAlive(Number(claim.pid)) : answer === claim.token) return claim.pid;
    rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

/** Empty if nothing listens, and undefined if something does but says nothing. */
function ask(port: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1").setTimeout(ANSWER_MS);
    const finish = (answer: string | undefined): void => {
      socket.destroy();
      resolve(answer);
    };
    socket.once("data", (data) => finish(data.toString()));
    socket.once("timeout", () => finish(undefined));
    socket.on("error", () => finish("")).once("end", () => finish(""));
  });
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

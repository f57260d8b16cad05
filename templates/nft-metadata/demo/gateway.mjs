import { once } from "node:events";
import { createServer } from "node:http";

const FURS = ["Brown", "Cream", "Gold", "Robot", "Zombie"];

/**
 * Stands in for an IPFS gateway, and is as moody as one: it takes 100 ms, fails for one token in ten at the first try,
 * and has lost token 3. Gives its URL.
 */
export async function startGateway() {
  const asked = new Set();
  const server = createServer((request, response) => {
    const id = Number(request.url.split("/").at(-1));
    const status = id === 3 ? 404 : id % 10 === 1 && !asked.has(id) ? 504 : 200;
    asked.add(id);
    const document = { image: `ipfs://pictures/${id}.png`, attributes: [{ trait_type: "Fur", value: FURS[id % 5] }] };
    setTimeout(() => response.writeHead(status).end(status === 200 ? JSON.stringify(document) : ""), 100);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

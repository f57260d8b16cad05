import fc from "fast-check";
import { messageOf } from "../../model/errors.js";
import type { Json } from "../evm/fake-node.fixture.js";
import { countingChain, eventOf, openSourceWith, payloadsOf, select, TRANSFER_EVENT } from "../evm/source.fixture.js";
import type { HttpRequest } from "../rpc/transport.js";
import { API_TOKEN, HyperSyncStandIn } from "./stand-in.fixture.js";

const slotsOf = (value: Json): [Json, string][] =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key] as [Json, string], ...slotsOf(value[key])])
    : [];

test("an answer with any one part replaced by junk is harmless, is asked for again, or stops with the field's name", async () => {
  const { chain } = countingChain(6, (number) => number % 3);
  const selection = [
    select(eventOf(TRANSFER_EVENT, { fields: { block: ["gasUsed"], transaction: ["hash", "value"] } })),
  ];
  let requests = 0;

  async function read(spoil: (request: number, reply: Json[]) => void) {
    const server = new HyperSyncStandIn(() => chain.blocks);
    requests = 0;
    const serve = (request: HttpRequest) => {
      const honest = server.serve(request) as { status: number; body: string };
      const reply = [JSON.parse(honest.body)];
      spoil(requests++, reply);
      return { ...honest, body: JSON.stringify(reply[0]) };
    };
    const settings = { hypersync: { url: "https://hypersync.test", token: API_TOKEN } };
    return payloadsOf((await (await openSourceWith({ settings, serve })).sync({ selection })).items);
  }

  const clean = await read(() => {});
  expect(clean).toHaveLength(6);
  const junk = fc.constantFrom<unknown>(true, -1, 1.5, "", "junk", "0xzz", [7], [[]]);
  await fc.assert(
    fc.asyncProperty(fc.nat(requests - 1), fc.nat(), junk, async (spoilt, place, value) => {
      const outcome = await read((request, reply) => {
        const slots = slotsOf(reply);
        const [owner, key] = slots[place % slots.length]!;
        if (request === spoilt) owner[key] = value;
      }).catch(messageOf);
      if (typeof outcome === "string") expect(outcome).toMatch(/sent a malformed "(gasUsed|value)" field/);
      else expect(outcome).toEqual(clean);
    }),
    { seed: 7, numRuns: 300 },
  );
});

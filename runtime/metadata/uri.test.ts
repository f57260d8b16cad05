import fc from "fast-check";
import { readUri } from "./uri.js";

const CID = `Qm${"a".repeat(44)}`;
const CID1 = `b${"a".repeat(58)}`;
const TX = "A-_".repeat(15).slice(0, 43);

test.each([
  [`ipfs://${CID}/7`, `ipfs/${CID}/7`],
  [` IPFS://ipfs/${CID}//7?x=1#y\0\0`, `ipfs/${CID}/7`],
  [`/ipfs/${CID}`, `ipfs/${CID}`],
  [`${CID1}/a b%20é 100%.json`, `ipfs/${CID1}/a%20b%20%C3%A9%20100%25.json`],
  ["ipns://docs.test/7", "ipns/docs.test/7"],
  [`https://gateway.test/ipfs/${CID}/7?key=1`, `ipfs/${CID}/7`],
  [`https://${CID1}.ipfs.gateway.test/7`, `ipfs/${CID1}/7`],
  [`ar://${TX}/7.json`, `${TX}/7.json`],
  [`https://arweave.net/${TX}`, TX],
  ["https://api.test/ipfs/7", undefined],
])("%j is asked of gateways as %s", (uri, path) => {
  const location = readUri(uri, 100);
  expect("key" in location && [location.content?.path, "url" in location]).toEqual([path, uri.startsWith("https")]);
});

test.each([
  [`data:application/json;base64,${btoa('{"a":"b"}')}`, "b"],
  ["data:,%7B%22a%22%3A%22%C3%A9%22%7D", "é"],
  ['data:application/json;utf8,{"a":"é #1, 100% %23"}', "é #1, 100% #"],
  ['data:application/json,{"a":"<svg x=%221%22>"}', "<svg x=%221%22>"],
  ['{"a":"%23"}', "%23"],
])("%s holds its document", (uri, a) => {
  expect(readUri(uri, 100)).toMatchObject({ json: { a } });
});

test.each([
  ["", "bad-uri"],
  ["file:///notes.json", "bad-uri"],
  ["https://", "bad-uri"],
  ["ipfs://", "bad-uri"],
  ["ar://graphql", "bad-uri"],
  [`ipfs://${CID}/../../api`, "bad-uri"],
  [`ipfs://${CID}/%2e%2E/x`, "bad-uri"],
  [`ipfs://${CID}/..%2fx`, "bad-uri"],
  [`ipfs://${CID}/..\\x`, "bad-uri"],
  [`ipfs://${CID}/${"x".repeat(9000)}`, "bad-uri"],
  ["data:application/json", "bad-uri"],
  ["data:image/svg+xml,<svg/>", "invalid"],
  [`data:,${"[".repeat(65)}${"]".repeat(65)}`, "invalid"],
  [`data:,"${"x".repeat(199)}"`, "too-large"],
])("unusable URI %# says why", (uri, reason) => {
  expect(readUri(uri, 200)).toMatchObject({ reason });
});

test("no path leaves its content's root, and no text throws", () => {
  const piece = fc.constantFrom(..."/\\.%?#\t\n é\ud800", "..", "%2e", "%2F", "%5c", "%25", "%00", "a");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const location = readUri(`ipfs://${CID}/${pieces.join("")}`, 100);
      if (!("key" in location)) return;
      const { pathname } = new URL(`http://gateway.test/${location.content!.path}`);
      expect(`${pathname}/`.startsWith(`/ipfs/${CID}/`)).toBe(true);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

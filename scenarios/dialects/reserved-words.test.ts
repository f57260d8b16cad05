import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { typeCheck } from "./type-check.fixture.js";

afterAll(removeFolders);

test("the code that is generated for reserved words compiles", async () => {
  const folder = tempFolder({
    "config.yaml": `name: words
compat: 2.32.0
networks:
  - id: 1
    start_block: 0
    contracts:
      - name: Order
        handler: src/handlers.ts
        events:
          - event: Delete(address from, uint256 default, uint256 class)
`,
    "schema.graphql": `enum Type { default class }
type User { id: ID!, from: String! @index, order: BigInt!, type: Type!, new: Boolean }`,
    "src/handlers.ts": `import { Order } from "generated";

Order.Delete.handler(async ({ event: { params }, context }) => {
  const [user] = await context.User.getWhere.from.eq(params.from);
  context.User.set({ id: "a", from: params.from, order: params.default + params.class, type: "class", new: user?.new });
});
`,
  });
  expect(await runEnvio(folder, ["codegen"])).toMatchObject({ code: 0 });
  expect(typeCheck(folder)).toEqual([]);
});

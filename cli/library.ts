// What `import "envio"` gives outside the command line: the runtime, and a way for tests to read their project.
import { createRequire } from "node:module";
import { readProjectsWith } from "../runtime/testing/test-project.js";
import type * as reader from "./project/project-under-test.js";

export * from "../runtime/index.js";

readProjectsWith((location) => {
  const { readProjectUnderTest }: typeof reader = createRequire(__filename)("./project/project-under-test.js");
  return readProjectUnderTest(location);
});

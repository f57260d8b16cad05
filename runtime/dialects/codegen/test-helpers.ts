import { relative, sep } from "node:path";
import { capitalize } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import { rulesOf } from "../catalog.js";
import type { PackageExport } from "./generated-package.js";
import { access, type Export, mergeExports, type Output, quote, toIdentifier } from "./output.js";
import { script } from "./script-files.js";

const TESTING = "$envio.internal.testing";

const TEST_INDEXER: readonly PackageExport[] = [
  { name: "createTestIndexer", value: "typeof $envio.createTestIndexer", code: "envio.createTestIndexer" },
  { name: "TestIndexer", type: "$envio.TestIndexer" },
];

/** What a `generated` package exports for tests. */
export function testExports({ paths, dialect }: Project): PackageExport[] {
  const from = (path: string): string => quote(relative(paths.output, path).replaceAll(sep, "/"));
  const shape = rulesOf(dialect).flatEvents ? "flat" : "nested";
  return [
    {
      name: "TestHelpers",
      value: `${TESTING}.TestHelpersOf<$model.Model, "${shape}">`,
      code: `envio.internal.testing.defineTestHelpers(__dirname, ${from(paths.root)}, ${from(paths.config)})`,
    },
    ...(rulesOf(dialect).hasTestIndexer ? TEST_INDEXER : []),
  ];
}

/** A module that exports some members of `TestHelpers`, or of one of its members. */
function membersModule(path: string, owner: string, names: readonly string[], types: readonly Export[] = []): Output {
  const values = names.map((name) => ({ name, value: `(typeof $generated.${owner})[${quote(name)}]` }));
  return {
    [`${path}.js`]: script(
      `const members = require("../index.js").${owner};`,
      "",
      ...names.map((name) => `exports.${toIdentifier(name)} = members${access(name)};`),
    ),
    [`${path}.d.ts`]: {
      imports: { $envio: "envio", $model: "../model.js", $generated: "../index.js" },
      exports: mergeExports([...values, ...types]),
    },
  };
}

function mockDataTypes({ dialect }: Project): Export[] {
  const name = "EventFunctions_mockEventData";
  if (rulesOf(dialect).flatEvents) return [{ name, type: `${TESTING}.FlatMockEventData` }];
  return [
    { name, type: `${TESTING}.MockEventData<$envio.internal.core.AllEvents<$model.Model>>` },
    { name: "EventFunctions_MockBlock_t", type: `NonNullable<${name}["block"]>` },
    { name: "EventFunctions_MockTransaction_t", type: `NonNullable<${name}["transaction"]>` },
  ];
}

/** The deep import paths of the test helpers, relative to the package. */
export function testHelperFiles(project: Project): Output {
  const names = new Set(["MockDb", "Addresses", ...project.contracts.map(({ name }) => capitalize(name))]);
  const database = { name: "t", type: `${TESTING}.MockDb<$model.Model>` };
  return {
    ...membersModule("src/TestHelpers.gen", "TestHelpers", [...names], mockDataTypes(project)),
    ...membersModule("src/TestHelpers_MockDb.gen", "TestHelpers.MockDb", ["createMockDb"], [database]),
  };
}

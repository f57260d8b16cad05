// Runs GraphQL Code Generator on a server's introspection and one operation, and prints the files as JSON.
// It has a process of its own because it requires ES modules, which Jest cannot do on Node.js 20.
const { codegen } = require("@graphql-codegen/core");
const { assertValidSchema, buildClientSchema, getIntrospectionQuery, parse, printSchema } = require("graphql");

async function main(url, operation) {
  const response = await fetch(url, { method: "POST", body: JSON.stringify({ query: getIntrospectionQuery() }) });
  const schema = buildClientSchema((await response.json()).data);
  assertValidSchema(schema);
  const generate = (plugin) =>
    codegen({
      filename: "types.ts",
      schema: parse(printSchema(schema)),
      documents: [{ location: "operation.graphql", document: parse(operation) }],
      config: { scalars: { numeric: "string" } },
      plugins: [{ plugin: {} }],
      pluginMap: { plugin },
    });
  const files = {
    "schema.ts": await generate(require("@graphql-codegen/typescript")),
    "operations.ts": await generate(require("@graphql-codegen/typescript-operations")),
  };
  console.log(JSON.stringify(files));
}

void main(...process.argv.slice(2));

import type { DocumentNode, FragmentDefinitionNode, OperationDefinitionNode } from "graphql";
// The package's root takes several times as long to load.
import { parse } from "graphql/language/parser.js";
import { Place } from "./place.js";

export type QueryDocument = {
  readonly operations: readonly OperationDefinitionNode[];
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
};

export function parseDocument(query: string): QueryDocument {
  const operations: OperationDefinitionNode[] = [];
  const fragments = new Map<string, FragmentDefinitionNode>();
  const invalid = (): Error => Place.root.to("query").error("not a valid graphql query");
  let document: DocumentNode;
  try {
    document = parse(query, { noLocation: true });
  } catch {
    throw invalid();
  }
  for (const definition of document.definitions) {
    if (definition.kind === "OperationDefinition") operations.push(definition);
    else if (definition.kind !== "FragmentDefinition") throw invalid();
    else if (!fragments.has(definition.name.value)) fragments.set(definition.name.value, definition);
    else throw Place.root.error(`multiple definitions for fragment "${definition.name.value}"`);
  }
  return { operations, fragments };
}

export function chooseOperation({ operations }: QueryDocument, name: string | undefined): OperationDefinitionNode {
  if (name === undefined) {
    if (operations[0] !== undefined && operations.length === 1) return operations[0];
    throw Place.root.error(
      "exactly one operation has to be present in the document when operationName is not specified",
    );
  }
  const named = operations.find((operation) => operation.name?.value === name);
  if (named !== undefined) return named;
  throw Place.root.error(`no such operation found in the document: ${JSON.stringify(name)}`);
}

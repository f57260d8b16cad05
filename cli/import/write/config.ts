import { signatureOf } from "../signature.js";
import type { NamedContract } from "./tables.js";

const HEAD = `# yaml-language-server: $schema=./generated/config.schema.json
name: imported
compat: 2.32.0 # the Envio release whose config and handler API this project uses`;

export function writeConfig(contracts: readonly NamedContract[], handlers: string): string {
  const chainIds = new Set(contracts.flatMap(({ deployments }) => deployments.map(({ chainId }) => chainId)));
  const definitions = contracts.flatMap(({ name, tables }) => [
    `  - name: ${yamlName(name)}`,
    `    handler: ${handlers}`,
    "    events:",
    ...tables.flatMap(({ event, alias }) => [
      `      - event: ${signatureOf(event)}`,
      ...(alias === event.name ? [] : [`        name: ${yamlName(alias)}`]),
    ]),
  ]);
  const chains = [...chainIds].flatMap((id) => chainLines(id, contracts));
  return [HEAD, "contracts:", ...definitions, "networks:", ...chains, ""].join("\n");
}

function chainLines(id: number, contracts: readonly NamedContract[]): string[] {
  const here = contracts
    .map(({ name, deployments }) => ({ name, deployments: deployments.filter(({ chainId }) => chainId === id) }))
    .filter(({ deployments }) => deployments.length > 0);
  return [
    `  - id: ${id}`,
    `    start_block: ${Math.min(...here.flatMap(({ deployments }) => deployments.map(({ startBlock }) => startBlock)))}`,
    "    contracts:",
    ...here.flatMap(({ name, deployments }) => [
      `      - name: ${yamlName(name)}`,
      "        address:",
      ...[...new Set(deployments.map(({ address }) => `          - "${address}"`))],
    ]),
  ];
}

function yamlName(name: string): string {
  return /^(true|false|null)$/i.test(name) ? `"${name}"` : name;
}

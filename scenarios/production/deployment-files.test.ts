import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, parseAllDocuments } from "yaml";
import { readApiSettings } from "../../runtime/api/settings.js";
import { indexerMetrics, runtimeMetrics } from "../../runtime/operations/metrics.js";
import { operationsAddress } from "../../runtime/operations/start-operations.js";
import { add, appending, describeEngine } from "../engine/harness.js";
import { ScriptedChain } from "../engine/scripted-chain.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { describeIf } from "../support/needs.js";

afterAll(removeFolders);

const read = (file: string) => readFileSync(join(repositoryRoot, "docker", file), "utf8");
const { rules } = parse(read("monitoring/alerts.yaml")).groups[0];
const targets = JSON.parse(read("monitoring/dashboard.json")).panels.flatMap((panel) => panel.targets);

describeEngine("the dashboard and the alerts", (harness) => {
  test("use only the metrics and labels that an indexer has", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const { indexer } = await harness.sync({ ...appending, chains: [chain], chain: { endBlock: 1 } });
    const sources = new Map([[1, { ...chain.status(), requests: new Map([["eth_getLogs", 1]]) }]]);
    const { counters } = indexer;
    counters.effect("price", 1);
    const pages = [await indexerMetrics({ status: indexer.status(), counters, sources }), await runtimeMetrics()];
    const samples = pages.flatMap(({ text }) => [...text.matchAll(/^(\w+)(\{.*\})? /gm)]);
    const labelsOf = new Map(samples.map(([, name, labels = ""]) => [name, labels.match(/\w+(?==")/g) ?? []]));

    for (const { expr, legendFormat = "", annotations = { summary: "" } } of [...rules, ...targets]) {
      const names: string[] = expr.match(/\b(envio|sluice|process|nodejs)_\w+/g) ?? [];
      expect(names.filter((name) => !labelsOf.has(name))).toEqual([]);
      const used = [
        ...[...expr.matchAll(/\b(?:by|on) \((.*?)\)/g)].flatMap(([, list]) => list.split(", ")),
        ...(`${legendFormat} ${annotations.summary}`.match(/(?<=\{\{|\$labels\.)\w+/g) ?? []),
      ];
      expect(["job", "instance", ...names.flatMap((name) => labelsOf.get(name))]).toEqual(expect.arrayContaining(used));
    }
  });
});

describeIf(spawnSync("promtool", ["--version"]).status === 0, "Prometheus's promtool")("Prometheus", () => {
  const promtool = (...args: string[]) => {
    const { status, stdout, stderr } = spawnSync("promtool", args, { encoding: "utf8" });
    expect([status, stdout + stderr]).toEqual([0, expect.stringContaining("SUCCESS")]);
  };

  test("accepts its configuration, and fires each alert when it should and not otherwise", () => {
    const cases = join(__dirname, "alerts.cases.yaml");
    promtool("check", "config", join(repositoryRoot, "docker/monitoring/prometheus.yaml"));
    promtool("test", "rules", cases);
    for (const { alert } of rules) expect(readFileSync(cases, "utf8")).toContain(`"${alert}"`);
  });

  test("parses every query of the dashboard", () => {
    const asRules = targets.map(({ expr }, i) => ({
      record: `panel${i}`,
      expr: expr.replaceAll("$__rate_interval", "1m"),
    }));
    const folder = tempFolder({ rules: JSON.stringify({ groups: [{ name: "dashboard", rules: asRules }] }) });
    promtool("check", "rules", join(folder, "rules"));
  });
});

test("the Kubernetes example selects its own pods, and probes the ports on which they listen", () => {
  const objects = parseAllDocuments(read("kubernetes.yaml")).map((document) => document.toJS());
  const pods = new Map(
    objects.filter(({ kind }) => kind === "Deployment").map((one) => [one.metadata.name, one.spec.template]),
  );
  for (const { metadata, spec } of objects) {
    expect(spec.selector.matchLabels ?? spec.selector).toEqual(pods.get(metadata.name).metadata.labels);
  }
  const image = Object.fromEntries(
    [...read("Dockerfile").matchAll(/(ENVIO_\w+)=(\S+)/g)].map((match) => match.slice(1)),
  );
  const listeners = { start: operationsAddress, serve: readApiSettings };
  expect(pods.size).toBe(2);
  for (const { spec } of pods.values()) {
    const [{ args, env, ports, readinessProbe }] = spec.containers;
    const variables = { ...image, ...Object.fromEntries(env.map(({ name, value }) => [name, value])) };
    expect(listeners[args[1]](variables)).toMatchObject({ host: "0.0.0.0", port: ports[0].containerPort });
    expect(readinessProbe.httpGet).toEqual({ path: args[1] === "start" ? "/readyz" : "/healthz", port: ports[0].name });
  }
});

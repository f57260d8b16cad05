import type { ReactNode } from "react";
import type { ChainStatus } from "../../../../model/status.js";
import { Icon } from "../ui/icon.js";
import { formatCount, formatDuration, formatShare, plural } from "../ui/numbers.js";
import { goalOf, phaseOf, shareAt } from "./progress.js";
import { type Measure, ratesOf, type Sample } from "./throughput.js";

type Props = { readonly chain: ChainStatus; readonly samples: readonly Sample[] };

export function ChainProgress({ chain, samples }: Props): ReactNode {
  const { chainId, startBlock, endBlock, progressBlock, bufferBlock, sourceBlock, waitingFor } = chain;
  const { label, tone } = phaseOf(chain);
  const share = shareAt(chain, progressBlock);
  const blocksLeft = Math.max(0, (goalOf(chain) ?? progressBlock) - progressBlock);
  const blockOf: Measure = ({ chains }) =>
    chains.find((other) => other.chainId === chainId)?.progressBlock ?? progressBlock;
  const blockRate = ratesOf(samples, blockOf).at(-1)?.rate ?? 0;
  const outlook = [
    blocksLeft > 0 && `${plural(blocksLeft, "block")} behind`,
    tone === "busy" && blockRate > 0 && `about ${formatDuration((blocksLeft / blockRate) * 1000)} left`,
  ];
  const facts = {
    Start: startBlock,
    Indexed: progressBlock < startBlock ? undefined : progressBlock,
    Fetched: bufferBlock < startBlock ? undefined : bufferBlock,
    ...(endBlock === undefined ? { Head: sourceBlock } : { End: endBlock }),
    Events: chain.eventsProcessed,
    Addresses: chain.addresses,
  };

  return (
    <section className="chain" aria-label={`Chain ${chainId}`} data-tone={tone}>
      <div className="chain-head">
        <h3>Chain {chainId}</h3>
        <span className="phase">
          <span className="dot" data-tone={tone} />
          {label}
        </span>
        <span className="hint">{outlook.filter(Boolean).join(" · ")}</span>
        <strong>{formatShare(share)}</strong>
      </div>
      <div className="bar" role="progressbar" aria-label="Indexed" aria-valuenow={Math.floor(share * 100)}>
        <span className="bar-fetched" style={{ width: `${shareAt(chain, bufferBlock) * 100}%` }} />
        <span style={{ width: `${share * 100}%` }} />
      </div>
      <dl className="facts">
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value === undefined ? "–" : formatCount(value)}</dd>
          </div>
        ))}
      </dl>
      {waitingFor !== undefined && (
        <p className="waiting">
          <Icon name="clock" />
          {waitingFor}
        </p>
      )}
    </section>
  );
}

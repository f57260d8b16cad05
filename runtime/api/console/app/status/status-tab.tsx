import type { ReactNode } from "react";
import type { IndexerStatus } from "../../../../model/status.js";
import { useSession } from "../server/session.js";
import { CopyButton } from "../ui/copy-button.js";
import { Icon } from "../ui/icon.js";
import { formatCount, formatDuration, formatRate } from "../ui/numbers.js";
import { Loading, Placeholder } from "../ui/placeholder.js";
import { SecretForm } from "../ui/secret-form.js";
import { ChainProgress } from "./chain-progress.js";
import { useStatusHistory } from "./status-provider.js";
import { ThroughputChart } from "./throughput-chart.js";
import { ratesOf, totalEvents } from "./throughput.js";

export function StatusTab(): ReactNode {
  const { access, online } = useSession();
  const { samples, error } = useStatusHistory();
  const latest = samples.at(-1);
  if (access.secret === undefined) {
    return (
      <Placeholder icon="lock" title="Status is for the admin" action={<SecretForm />}>
        Enter the server's <code>HASURA_GRAPHQL_ADMIN_SECRET</code>. It is kept until you close this browser tab.
      </Placeholder>
    );
  }
  if (latest === undefined) {
    if (error === undefined) return <Loading />;
    return (
      <Placeholder icon="alert" title="The status could not be read">
        {error}
      </Placeholder>
    );
  }

  const { status, time } = latest;
  const points = ratesOf(samples, totalEvents);
  const rate = points.at(-1)?.rate;
  return (
    <div className="status-tab" tabIndex={-1}>
      {error !== undefined && online && (
        <p className="banner" role="alert">
          The status could not be updated: {error}
        </p>
      )}
      <div className="status-column">
        <section className="card" aria-label="Throughput">
          <dl className="figures">
            <div>
              <dt>Events a second</dt>
              <dd>{rate === undefined ? "–" : formatRate(rate)}</dd>
            </div>
            <div>
              <dt>Events indexed</dt>
              <dd>{formatCount(totalEvents(status))}</dd>
            </div>
            <div>
              <dt>Chains synced</dt>
              <dd>
                {status.chains.filter(({ isReady }) => isReady).length} <small>of {status.chains.length}</small>
              </dd>
            </div>
          </dl>
          <ThroughputChart points={points} now={time} />
        </section>
        <h2>Chains</h2>
        <div className="card">
          {status.chains.map((chain) => (
            <ChainProgress key={chain.chainId} chain={chain} samples={samples} />
          ))}
          {status.chains.length === 0 && <p className="card-note">No chain has started yet.</p>}
        </div>
        <h2>Last error</h2>
        <LastError error={status.lastError} now={time} />
      </div>
    </div>
  );
}

function LastError({ error, now }: { readonly error: IndexerStatus["lastError"]; readonly now: number }): ReactNode {
  if (error === undefined) {
    return (
      <p className="card card-note">
        <Icon name="check" /> No error has been reported.
      </p>
    );
  }
  return (
    <section className="card last-error" aria-label="Last error">
      <div>
        <Icon name="alert" />
        <strong>{formatDuration(now - error.time)} ago</strong>
        <span className="hint">{new Date(error.time).toLocaleString()}</span>
        <CopyButton text={error.message} label="Copy the error" />
      </div>
      <pre>{error.message}</pre>
    </section>
  );
}

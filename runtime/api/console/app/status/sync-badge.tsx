import { type ReactNode, useSyncExternalStore } from "react";
import type { ChainProgress } from "../server/commits.js";
import { useSession } from "../server/session.js";
import { formatCount, formatShare } from "../ui/numbers.js";
import { Link } from "../view/navigation.js";
import type { View } from "../view/view.js";
import { type Phase, shareAt } from "./progress.js";
import { useStatusHistory } from "./status-provider.js";

/** The indexer's state in a few words. Apart from "Waiting", it needs only the role `public`. */
export function SyncBadge({ to }: { readonly to: View }): ReactNode {
  const { commits, online } = useSession();
  const chains = useSyncExternalStore(commits.subscribe, () => commits.chains);
  const { samples } = useStatusHistory();
  const waitingFor = samples.at(-1)?.status.chains.find((chain) => chain.waitingFor !== undefined)?.waitingFor;
  const { label, tone }: Phase = !online
    ? { label: "Offline", tone: "idle" }
    : waitingFor === undefined
      ? summarize(chains)
      : { label: "Waiting", tone: "warning" };
  return (
    <Link className="sync-badge" to={to} title={waitingFor} aria-label={`Indexer: ${label}`}>
      <span className="dot" data-tone={tone} />
      <span className="wide-only">{label}</span>
    </Link>
  );
}

function summarize(chains: readonly ChainProgress[]): Phase {
  const [first] = chains;
  if (first === undefined) return { label: "Starting", tone: "idle" };
  if (chains.every(({ isReady }) => isReady)) {
    const block = `Block ${formatCount(Math.max(0, first.progressBlock))}`;
    return { label: chains.length === 1 ? block : `${chains.length} chains synced`, tone: "good" };
  }
  const shares = chains.map((chain) => shareAt(chain, chain.progressBlock));
  return { label: `Syncing ${formatShare(Math.min(...shares))}`, tone: "busy" };
}

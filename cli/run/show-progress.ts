import colors from "picocolors";
import { type Environment, readBoolean } from "../../runtime/model/environment.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { ChainStatus, IndexerStatus } from "../../runtime/model/status.js";
import { asText } from "../as-text.js";
import { logsText } from "./create-logger.js";
import { isCaughtUp, progressParts } from "./describe-progress.js";
import { LiveArea } from "./live-area.js";
import { type Measured, PaceMeter } from "./pace-meter.js";

type View = { show(chains: readonly Measured[], isLast: boolean): void };

const TICK_MS = 250;
const LOG_EVERY_MS = 5_000;
const LOG_WHEN_QUIET_MS = 60_000;
const BAR_WIDTH = 16;

/** Shows each chain's progress until the function returned is called: live in a terminal, as log lines elsewhere. */
export function showProgress(
  env: Environment,
  logger: Logger,
  status: () => IndexerStatus,
  footer: readonly string[],
  stopping: AbortSignal,
): () => void {
  const wanted = readBoolean(env, "ENVIO_TUI") ?? readBoolean(env, "TUI_OFF") !== true;
  const view =
    wanted && process.stdout.isTTY && env.TERM !== "dumb" && logsText(env) ? liveView(footer) : logView(logger);
  const meter = new PaceMeter();
  let shown: readonly Measured[] = [];
  const tick = (isLast: boolean): void => {
    const { chains } = status();
    const isEnding = isLast || stopping.aborted;
    shown = chains.map((chain) => meter.measure(isEnding ? stillWaiting(chain, shown) : chain, Date.now()));
    view.show(shown, isLast);
  };
  const timer = setInterval(tick, TICK_MS, false);
  return () => {
    clearInterval(timer);
    tick(true);
  };
}

/** Stopping drops the requests that a chain was waiting for, which must not read as its recovery. */
function stillWaiting(chain: ChainStatus, shown: readonly Measured[]): ChainStatus {
  const before = shown.find(({ chainId }) => chainId === chain.chainId);
  const hasMoved = before?.progressBlock !== chain.progressBlock;
  return hasMoved ? chain : { ...chain, waitingFor: chain.waitingFor ?? before.waitingFor };
}

function liveView(footer: readonly string[]): View {
  const area = new LiveArea();
  return {
    show(chains, isLast) {
      const width = Math.max(0, ...chains.map(({ chainId }) => String(chainId).length));
      const lines = chains.flatMap((chain) => {
        const filled = Math.floor(chain.share * BAR_WIDTH);
        const bar =
          (isCaughtUp(chain) ? colors.green : colors.cyan)("━".repeat(filled)) +
          colors.dim("─".repeat(BAR_WIDTH - filled));
        const name = colors.bold(`Chain ${String(chain.chainId).padEnd(width)}`);
        const line = `${name} ${bar} ${progressParts(chain).join(colors.dim(" · "))}`;
        return chain.waitingFor === undefined
          ? [line]
          : [line, colors.yellow(`  ${asText(chain.waitingFor).replace(/\s+/g, " ")}`)];
      });
      area.draw(["", ...lines, ...(isLast || footer.length === 0 ? [] : ["", ...footer])]);
      if (isLast) area.close();
    },
  };
}

function logView(logger: Logger): View {
  const logged = new Map<number, { readonly chain: Measured; readonly time: number }>();

  function isNews(chain: Measured, isLast: boolean): boolean {
    const { chain: last, time = 0 } = logged.get(chain.chainId) ?? {};
    if (last === undefined) return chain.sourceBlock !== undefined || chain.waitingFor !== undefined;
    const elapsed = Date.now() - time;
    if (last.isReady !== chain.isReady || (last.waitingFor === undefined) !== (chain.waitingFor === undefined))
      return true;
    if (last.progressBlock === chain.progressBlock)
      return chain.waitingFor !== undefined && elapsed >= LOG_WHEN_QUIET_MS;
    const isQuiet = isCaughtUp(chain) && last.eventsProcessed === chain.eventsProcessed;
    return isLast || elapsed >= (isQuiet ? LOG_WHEN_QUIET_MS : LOG_EVERY_MS);
  }

  return {
    show(chains, isLast) {
      for (const chain of chains.filter((chain) => isNews(chain, isLast))) {
        logged.set(chain.chainId, { chain, time: Date.now() });
        const line = `Chain ${chain.chainId}: ${progressParts(chain).join(", ")}.`;
        logger.info(chain.waitingFor === undefined ? line : `${line} Waiting: ${chain.waitingFor}`);
      }
    },
  };
}

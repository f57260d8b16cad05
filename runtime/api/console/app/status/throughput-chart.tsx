import { type PointerEvent, type ReactNode, useState } from "react";
import { formatCompact, formatDuration, formatRate } from "../ui/numbers.js";
import { axisTop, HISTORY_MS, type Point } from "./throughput.js";

const MINUTE_MS = 60_000;

type Props = { readonly points: readonly Point[]; readonly now: number };

/** Lines are SVG stretched over a 100 by 100 box, and labels are HTML, so that text keeps its size at any width. */
export function ThroughputChart({ points: all, now }: Props): ReactNode {
  const [pointerShare, setPointerShare] = useState<number>();
  const spanMs = now - (all[0]?.time ?? now) > MINUTE_MS ? HISTORY_MS : MINUTE_MS;
  const points = all.filter(({ time }) => time >= now - spanMs);
  const peak = Math.max(0, ...points.map(({ rate }) => rate));
  const top = axisTop(peak);
  const x = ({ time }: Point): number => 100 - ((now - time) / spanMs) * 100;
  const y = ({ rate }: Point): number => 100 - (rate / top) * 100;
  const line = points.map((point) => `${x(point).toFixed(2)},${y(point).toFixed(2)}`).join(" ");
  const [first] = points;
  const picked = pointerShare === undefined ? undefined : points.find((point) => x(point) >= pointerShare * 100);

  function onPointerMove({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointerShare((clientX - left) / width);
  }

  return (
    <div className="chart" role="img" aria-label={`Events a second over time. The peak is ${formatRate(peak)}.`}>
      <div className="chart-y">
        {[top, top / 2, 0].map((rate) => (
          <span key={rate}>{formatCompact(rate)}</span>
        ))}
      </div>
      <div className="chart-plot" onPointerMove={onPointerMove} onPointerLeave={() => setPointerShare(undefined)}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none">
          <path className="chart-rules" d="M0 0h100M0 50h100M0 100h100" />
          {first && <polygon className="chart-area" points={`${x(first)},100 ${line} 100,100`} />}
          <polyline className="chart-line" points={line} />
          {picked && <path className="chart-cursor" d={`M${x(picked)} 0v100`} />}
        </svg>
        {picked && (
          <span className="chart-readout" style={{ left: `${x(picked)}%`, translate: `${-x(picked)}%` }}>
            <strong>{formatRate(picked.rate)}</strong> a second, {formatDuration(now - picked.time)} ago
          </span>
        )}
      </div>
      <div className="chart-x">
        <span>{formatDuration(spanMs)} ago</span>
        <span>Measured while this page is open</span>
        <span>now</span>
      </div>
    </div>
  );
}

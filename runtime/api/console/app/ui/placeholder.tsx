import type { ReactNode } from "react";
import { Icon, type IconName } from "./icon.js";

type Props = {
  readonly icon: IconName;
  readonly title: string;
  readonly children: ReactNode;
  readonly action?: ReactNode;
};

/** What fills a pane that has nothing to show: why, and what to do. */
export function Placeholder({ icon, title, children, action }: Props): ReactNode {
  return (
    <div className="placeholder" role={icon === "alert" ? "alert" : undefined}>
      <span className="placeholder-icon">
        <Icon name={icon} />
      </span>
      <h2>{title}</h2>
      <p>{children}</p>
      {action}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="placeholder" role="status" aria-label="Loading">
      <span className="spinner" />
    </div>
  );
}

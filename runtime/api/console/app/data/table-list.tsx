import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from "react";
import type { Table } from "../../project-outline.js";
import { useSession } from "../server/session.js";
import { DEFAULT_SECRET } from "../server/use-access.js";
import { Icon } from "../ui/icon.js";
import { formatCompact, formatCount, plural } from "../ui/numbers.js";
import { SecretDialog } from "../ui/secret-form.js";
import { useShortcuts } from "../ui/use-shortcuts.js";
import { Link, navigate } from "../view/navigation.js";
import { tableView } from "../view/view.js";
import type { RowCounts } from "./use-row-counts.js";

const GROUPS = [
  { group: "entity", title: "Entities" },
  { group: "indexer", title: "Indexer" },
] as const;

type Props = { readonly current: Table | undefined; readonly counts: RowCounts };

export function TableList({ current, counts }: Props): ReactNode {
  const { project } = useSession();
  const [search, setSearch] = useState("");
  const input = useRef<HTMLInputElement>(null);
  useShortcuts({ "/": () => input.current?.select() });
  const list = useRef<HTMLElement>(null);
  useEffect(() => {
    list.current?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [current?.name]);
  const matches = project.tables.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()));

  function onSearchKey(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    if (event.key === "Enter" && matches[0]) navigate(tableView(matches[0].name));
    setSearch("");
    event.currentTarget.blur();
  }

  return (
    <nav ref={list} className="table-list" aria-label="Tables" onKeyDown={moveByArrows}>
      <label className="table-search">
        <Icon name="search" />
        <input
          ref={input}
          aria-label="Find a table"
          placeholder="Find a table"
          spellCheck={false}
          value={search}
          onChange={(event) => setSearch(event.target.value)}
          onKeyDown={onSearchKey}
        />
        <kbd>/</kbd>
      </label>
      <div className="table-groups">
        {GROUPS.map(({ group, title }) => {
          const tables = matches.filter((table) => table.group === group);
          if (tables.length === 0) return null;
          return (
            <section key={group}>
              <h2>{title}</h2>
              {tables.map(({ name }) => (
                <Link key={name} to={tableView(name)} aria-current={name === current?.name ? "page" : undefined}>
                  <span className="table-name" title={name}>
                    {name}
                  </span>{" "}
                  <RowCount count={counts.get(name)} />
                </Link>
              ))}
            </section>
          );
        })}
        {matches.length === 0 && <p className="hint">No table has that name.</p>}
      </div>
      <AccessButton />
    </nav>
  );
}

function RowCount({ count }: { readonly count: number | undefined }): ReactNode {
  if (count === undefined) return null;
  return (
    <span className="row-count" title={plural(count, "row")}>
      {count < 1e6 ? formatCount(count) : formatCompact(count)}
    </span>
  );
}

function AccessButton(): ReactNode {
  const { access } = useSession();
  const [asks, setAsks] = useState(false);
  if (access.secret === DEFAULT_SECRET) return null;
  const isLocked = access.secret === undefined;
  return (
    <>
      <button className="button" onClick={() => (isLocked ? setAsks(true) : access.lock())}>
        <Icon name="lock" />
        {isLocked ? "Unlock row counts" : "Forget the secret"}
      </button>
      {asks && <SecretDialog onClose={() => setAsks(false)} onUnlock={() => setAsks(false)} />}
    </>
  );
}

function moveByArrows(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>(".table-search input, a")];
  const index = stops.findIndex((stop) => stop === event.target);
  if (step === undefined || index === -1) return;
  event.preventDefault();
  stops[index + step]?.focus();
}

import { GraphiQL } from "graphiql";
import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import type { ProjectOutline } from "../../project-outline.js";
import { findTable } from "../data/links.js";
import { rowsQuery } from "../data/queries.js";
import { select } from "../data/selection.js";
import { endpointUrl, secretHeaders } from "../server/graphql.js";
import { useSession } from "../server/session.js";
import { browserStorage } from "../ui/browser-storage.js";
import { CopyButton } from "../ui/copy-button.js";
import { SecretDialog } from "../ui/secret-form.js";
import type { Theme } from "../ui/use-theme.js";
import type { View } from "../view/view.js";
import { explorer } from "./explorer.js";
import { createFetcher } from "./fetcher.js";
import { starterQuery } from "./starter-query.js";

const PLUGINS = [explorer];
const ROLES = ["public", "admin"] as const;

export function ApiTab({ view, theme }: { readonly view: View; readonly theme: Theme }): ReactNode {
  const { project, access } = useSession();
  const [wantsAdmin, setWantsAdmin] = useState(false);
  const secret = wantsAdmin ? access.secret : undefined;

  // GraphiQL opens the query that it is mounted with in a tab of its own, beside the stored ones.
  const asked = view.tab === "api" && view.asQuery ? queryOf(project, view) : undefined;
  const [carried, setCarried] = useState({ asked, query: asked, mounts: 0 });
  if (asked !== carried.asked) {
    setCarried(asked === undefined ? { ...carried, asked } : { asked, query: asked, mounts: carried.mounts + 1 });
  }

  return (
    <>
      <div className="pane-head">
        <code className="endpoint">{endpointUrl()}</code>
        <CopyButton text={endpointUrl()} label="Copy the endpoint" />
        <div className="segments" role="group" aria-label="Role">
          <span className="hint wide-only">Run as</span>
          {ROLES.map((role) => (
            <button
              key={role}
              aria-pressed={(role === "admin") === (secret !== undefined)}
              onClick={() => setWantsAdmin(role === "admin")}
            >
              {role}
            </button>
          ))}
        </div>
      </div>
      {wantsAdmin && access.secret === undefined && <SecretDialog onClose={() => setWantsAdmin(false)} />}
      <Editor key={`${project.name} ${carried.mounts}`} query={carried.query} secret={secret} theme={theme} />
    </>
  );
}

type EditorProps = { readonly query: string | undefined; readonly secret: string | undefined; readonly theme: Theme };

function Editor({ query, secret, theme }: EditorProps): ReactNode {
  const { project, online } = useSession();
  const [lifetime] = useState(() => new AbortController());
  useEffect(() => () => lifetime.abort(), [lifetime]);
  // A new fetcher makes GraphiQL introspect again, which it must after a change of schema or an outage.
  const fetcher = useMemo(
    () => createFetcher(secretHeaders(secret), lifetime.signal),
    [secret, lifetime, project.version, online],
  );
  // Many projects take turns on one port, and each has its own tabs and history.
  const [storage] = useState(() => browserStorage(() => localStorage, `sluice:${project.name}:`));

  // The editors keep Tab for indenting. After Escape it moves focus, as it does everywhere else.
  const escaped = useRef(false);
  function releaseTab(event: KeyboardEvent): void {
    if (event.key === "Tab" && escaped.current) event.stopPropagation();
    if (event.key !== "Shift") escaped.current = event.key === "Escape";
  }

  return (
    <div className="editor" onKeyDownCapture={releaseTab}>
      <GraphiQL
        fetcher={fetcher}
        storage={storage}
        plugins={PLUGINS}
        defaultQuery={starterQuery(project)}
        query={query}
        variables={query === undefined ? undefined : ""}
        forcedTheme={theme}
        showPersistHeadersSettings={false}
      />
    </div>
  );
}

function queryOf(project: ProjectOutline, view: View): string | undefined {
  const table = findTable(project, view);
  return table && rowsQuery(select(table, view), { limit: view.pageSize, offset: (view.page - 1) * view.pageSize });
}

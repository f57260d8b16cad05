import { lazy, type ReactNode, Suspense, useEffect, useMemo, useState } from "react";
import { DataTab } from "./data/data-tab.js";
import { Header } from "./header.js";
import { Commits } from "./server/commits.js";
import { type Session, SessionContext } from "./server/session.js";
import { useAccess } from "./server/use-access.js";
import { useProject } from "./server/use-project.js";
import { StatusProvider } from "./status/status-provider.js";
import { StatusTab } from "./status/status-tab.js";
import { ErrorBoundary } from "./ui/error-boundary.js";
import { Loading, Placeholder } from "./ui/placeholder.js";
import { useTheme } from "./ui/use-theme.js";
import { useView } from "./view/navigation.js";
import { TAB_NAMES } from "./view/view.js";

const ApiTab = lazy(async () => ({ default: (await import("./api/api-tab.js")).ApiTab }));

const commits = new Commits();

export function App(): ReactNode {
  const { project, online } = useProject();
  const access = useAccess();
  const view = useView();
  const [theme, toggleTheme] = useTheme();
  // GraphiQL stays mounted once opened, so that its results and subscriptions outlive a look at another tab.
  const [apiOpened, setApiOpened] = useState(false);
  if (view.tab === "api" && !apiOpened) setApiOpened(true);

  useEffect(() => commits.listen(), []);
  useEffect(() => {
    const place = view.tab === "data" ? view.table : TAB_NAMES[view.tab];
    document.title = [place, project?.name, "Sluice"].filter(Boolean).join(" · ");
  }, [view.tab, view.table, project?.name]);

  const session = useMemo(
    (): Session | undefined => project && access && { project, access, online, commits },
    [project, access, online],
  );
  if (session === undefined) {
    if (online) return <Loading />;
    return (
      <Placeholder icon="plug" title="The server does not answer">
        This page will open as soon as it does.
      </Placeholder>
    );
  }

  return (
    <SessionContext value={session}>
      <StatusProvider>
        <Header view={view} theme={theme} onToggleTheme={toggleTheme} />
        {!online && (
          <p className="banner" role="alert">
            The server does not answer, so what you see may be out of date. Trying again…
          </p>
        )}
        <main>
          {view.tab === "data" && <DataTab view={view} />}
          {view.tab === "status" && <StatusTab />}
          {apiOpened && (
            <div className="api-tab" hidden={view.tab !== "api"}>
              <ErrorBoundary>
                <Suspense fallback={<Loading />}>
                  <ApiTab view={view} theme={theme} />
                </Suspense>
              </ErrorBoundary>
            </div>
          )}
        </main>
      </StatusProvider>
    </SessionContext>
  );
}

import { type ReactNode, useState } from "react";
import { useSession } from "./server/session.js";
import { SyncBadge } from "./status/sync-badge.js";
import { Icon, Logo } from "./ui/icon.js";
import { ShortcutsDialog } from "./ui/shortcuts-dialog.js";
import { useShortcuts } from "./ui/use-shortcuts.js";
import type { Theme } from "./ui/use-theme.js";
import { Link, navigate } from "./view/navigation.js";
import { type Tab, TAB_NAMES, TABS, type View } from "./view/view.js";

type Props = { readonly view: View; readonly theme: Theme; readonly onToggleTheme: () => void };

export function Header({ view, theme, onToggleTheme }: Props): ReactNode {
  const { project } = useSession();
  const [showsHelp, setShowsHelp] = useState(false);
  const onTab = (tab: Tab): View => ({ ...view, tab, asQuery: false });
  useShortcuts({
    ...Object.fromEntries(TABS.map((tab, index) => [index + 1, () => navigate(onTab(tab))])),
    "?": () => setShowsHelp(true),
  });
  const themeLabel = `Switch to the ${theme === "dark" ? "light" : "dark"} theme`;

  return (
    <>
      <header className="header">
        <div className="brand">
          <Logo />
          <span className="brand-name">Sluice</span>
          <span className="project-name">{project.name}</span>
        </div>
        <nav className="tabs" aria-label="Sections">
          {TABS.map((tab) => (
            <Link key={tab} to={onTab(tab)} aria-current={tab === view.tab ? "page" : undefined}>
              {TAB_NAMES[tab]}
            </Link>
          ))}
        </nav>
        <SyncBadge to={onTab("status")} />
        <button
          className="icon-button wide-only"
          aria-label="Keyboard shortcuts"
          title="Keyboard shortcuts (?)"
          onClick={() => setShowsHelp(true)}
        >
          <Icon name="keyboard" />
        </button>
        <button className="icon-button" aria-label={themeLabel} title={themeLabel} onClick={onToggleTheme}>
          <Icon name={theme === "dark" ? "sun" : "moon"} />
        </button>
      </header>
      {showsHelp && <ShortcutsDialog onClose={() => setShowsHelp(false)} />}
    </>
  );
}

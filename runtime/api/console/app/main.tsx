import { createRoot } from "react-dom/client";
import { App } from "./app.js";
import { ErrorBoundary } from "./ui/error-boundary.js";

// GraphiQL's dialogs look for the page's nonce under this name, whatever the bundler.
Object.assign(globalThis, { __webpack_nonce__: document.querySelector("script")?.nonce });

const root = document.getElementById("root");
if (root === null) throw new Error("The page has no root element.");
createRoot(root).render(
  <ErrorBoundary>
    <App />
  </ErrorBoundary>,
);

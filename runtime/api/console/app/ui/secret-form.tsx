import { type ReactNode, useState } from "react";
import { useSession } from "../server/session.js";
import { Dialog } from "./dialog.js";

export function SecretForm({ onUnlock }: { readonly onUnlock?: () => void }): ReactNode {
  const { access } = useSession();
  const [secret, setSecret] = useState("");
  const [problem, setProblem] = useState<string>();

  async function submit(): Promise<void> {
    try {
      if (await access.unlock(secret)) onUnlock?.();
      else setProblem("That is not the admin secret.");
    } catch {
      setProblem("The server does not answer.");
    }
  }

  return (
    <form
      className="secret-form"
      onSubmit={(event) => {
        event.preventDefault();
        void submit();
      }}
    >
      <input
        type="password"
        aria-label="Admin secret"
        placeholder="Admin secret"
        autoComplete="current-password"
        required
        value={secret}
        onChange={(event) => setSecret(event.target.value)}
      />
      <button className="button primary">Unlock</button>
      {problem && (
        <p className="problem" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}

type DialogProps = { readonly onClose: () => void; readonly onUnlock?: () => void };

export function SecretDialog({ onClose, onUnlock }: DialogProps): ReactNode {
  return (
    <Dialog title="Unlock as admin" onClose={onClose}>
      <p className="hint">
        Row counts, aggregates and status need the server's <code>HASURA_GRAPHQL_ADMIN_SECRET</code>. It is kept until
        you close this browser tab.
      </p>
      <SecretForm onUnlock={onUnlock} />
    </Dialog>
  );
}

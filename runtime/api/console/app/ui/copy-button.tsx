import { type ReactNode, useEffect, useState } from "react";
import { Icon } from "./icon.js";

const CONFIRM_MS = 1_200;

export function CopyButton({ text, label }: { readonly text: string; readonly label: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRM_MS);
    return () => clearTimeout(timer);
  }, [copied]);
  return (
    <button className="icon-button" aria-label={label} title={label} onClick={() => setCopied(copy(text))}>
      <Icon name={copied ? "check" : "copy"} />
    </button>
  );
}

/** `navigator.clipboard` is missing on plain HTTP off localhost, where an indexer's console is often opened. */
export function copy(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return copied;
}

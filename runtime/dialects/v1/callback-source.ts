import type { Callback } from "../../model/values.js";

// Two things about a v1 callback can be learnt only from its text. Where the text is unclear, both take the safe side.

const PARAMETERS = /^(?:async\b)?\s*(?:function\b)?\s*[\w$]*\s*\(([^()]*)\)/;

/** A callback with one signature, whichever it was written with. */
export type Call = (event: unknown, context: unknown) => unknown;

/** `isPositional` is the style that the project's Envio version implies. The declared parameters overrule it. */
export function toCall(callback: Callback, isPositional: boolean): Call {
  const takesObject = /^\s*\{[^}]*\b(?:event|context)\b/.test(PARAMETERS.exec(String(callback))?.[1] ?? "");
  if (!takesObject && (callback.length >= 2 || isPositional)) return callback;
  return (event, context) => callback({ event, context });
}

/** The variable that holds the context in `(event, context)`, `({ context })` or `({ event, context: c })`. */
function contextVariable(parameters: string): string | undefined {
  const positional = /^\s*[\w$]+\s*,\s*([\w$]+)[\s,]*$/.exec(parameters);
  if (positional) return positional[1];
  const named = /^\s*\{\s*(?:event\s*(?::\s*[\w$]+\s*)?,\s*)?context\s*(?::\s*([\w$]+))?(?:\s*,\s*event)?[\s,]*\}\s*$/;
  const match = named.exec(parameters);
  return match ? (match[1] ?? "context") : undefined;
}

/** False only if the loader names no `contractRegistration` and hands its context to nothing else. */
export function mayRegister(loader: Callback): boolean {
  const source = String(loader);
  const head = PARAMETERS.exec(source);
  const variable = contextVariable(head?.[1] ?? "");
  if (head === null || variable === undefined || /contractRegistration|\b(?:arguments|eval)\b/.test(source))
    return true;
  const uses = source.slice(head[0].length).matchAll(/([\w$]+)(\s*\??\.(?=\s*[\w$]))?/g);
  return [...uses].some(([, name, member]) => name === variable && member === undefined);
}

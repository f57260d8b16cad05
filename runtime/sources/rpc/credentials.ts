type Headers = Readonly<Record<string, string>>;

/** Shorter parts of a URL or header, such as `v2` and `rpc`, are no keys, and hiding them would garble messages. */
const SHORTEST_KEY = 4;

export function isLoopback(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}

/** Moves a URL's user and password into an `authorization` header, unless the headers have one. */
export function withBasicAuth(address: string, given: Headers = {}): { url: string; headers: Headers } {
  const url = new URL(address);
  const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  if (url.username !== "" || url.password !== "") {
    headers.authorization ??= `Basic ${Buffer.from(`${decode(url.username)}:${decode(url.password)}`).toString("base64")}`;
    url.username = url.password = "";
  }
  return { url: url.href, headers };
}

/** Hides every part of the URLs but the host, and every header value, in text that a provider may have echoed. */
export function createRedactor(urls: readonly string[], headers: Headers = {}): (text: string) => string {
  const secrets = urls.flatMap((address) => {
    const { username, password, pathname, search } = new URL(address);
    const values = Object.values(withBasicAuth(address, headers).headers);
    const parts = [...`${pathname}${search}`.split(/[/?&=]/), ...values, ...values.flatMap((v) => v.split(/[\s=;]/))];
    return [username, password, ...parts.filter((part) => part.length >= SHORTEST_KEY)];
  });
  const forms = secrets
    .flatMap((secret) => [secret, decode(secret), encodeURIComponent(decode(secret))])
    .filter((form) => form !== "")
    .sort((a, b) => b.length - a.length);
  if (forms.length === 0) return (text) => text;
  const pattern = new RegExp(forms.map((form) => form.replace(/[^\w]/g, "\\$&")).join("|"), "gi");
  return (text) => text.replace(pattern, "***");
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

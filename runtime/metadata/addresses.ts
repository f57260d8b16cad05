import { BlockList, isIP } from "node:net";

const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 6 ? "ipv6" : "ipv4");

/** Each range is `address/bits`. */
function rangeTest(ranges: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const [address = "", bits] of ranges.map((range) => range.split("/"))) {
    list.addSubnet(address, Number(bits), familyOf(address));
  }
  return (address) => list.check(address, familyOf(address));
}

const isSpecialV4 = rangeTest([
  ...["0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16"], // this host and its link
  ...["10.0.0.0/8", "100.64.0.0/10", "172.16.0.0/12", "192.168.0.0/16"], // private and carrier networks
  ...["192.0.0.0/24", "192.88.99.0/24", "198.18.0.0/15"], // protocols and benchmarks
  ...["192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24"], // documentation
  "168.63.129.16/32", // Azure serves its machines' own platform here
  "224.0.0.0/3", // multicast and reserved
]);
const isGlobalV6 = rangeTest(["2000::/3"]);
/** Protocols and tunnels, which can wrap a private IPv4 address, and documentation. */
const isSpecialV6 = rangeTest(["2001::/23", "2002::/16", "2001:db8::/32", "3fff::/20"]);
/** How a network with only IPv6 reaches IPv4 hosts. */
const isTranslated = rangeTest(["64:ff9b::/96"]);

/** Whether an IP address belongs to the open internet. Anything that is not plainly an address does not. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !isSpecialV4(address);
  if (isIP(address) !== 6 || address.includes("%")) return false;
  if (!isTranslated(address)) return isGlobalV6(address) && !isSpecialV6(address);
  const groups = new URL(`http://[${address}]`).hostname.slice(1, -1).split(":").slice(-2);
  const bytes = groups.map((group) => parseInt(group || "0", 16)).flatMap((group) => [group >> 8, group & 255]);
  return isPublicAddress(bytes.join("."));
}

export type Destination = { readonly hostname: string; readonly address: string; readonly port: number };

/** Reads a name or an address, each with an optional port, or a range. Undefined if the text is none of them. */
export function readAllowance(text: string): ((destination: Destination) => boolean) | undefined {
  const [, start = "", bits] = /^(.+)\/(\d{1,3})$/.exec(text) ?? [];
  if (bits !== undefined) {
    if (isIP(start) === 0 || Number(bits) > (isIP(start) === 4 ? 32 : 128)) return undefined;
    const isWithin = rangeTest([text]);
    return ({ address }) => isWithin(address);
  }
  const written = isIP(text) === 6 ? `[${text}]` : text;
  const [, host, port] = /^(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?$/i.exec(written) ?? [];
  if (host === undefined || !URL.canParse(`http://${written}`)) return undefined;
  const name = new URL(`http://${host}`).hostname.replace(/^\[|\]$/g, "");
  const isSame = isIP(name) === 0 ? undefined : rangeTest([`${name}/${isIP(name) === 4 ? 32 : 128}`]);
  return (to) => (port === undefined || Number(port) === to.port) && (isSame?.(to.address) ?? to.hostname === name);
}

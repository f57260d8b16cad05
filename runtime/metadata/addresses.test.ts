import { isPublicAddress, readAllowance } from "./addresses.js";

// Only text is judged here: nothing is resolved or connected to.

test("only addresses of the open internet are public", () => {
  const others = `0.0.0.0 127.0.0.1 127.255.255.255 10.0.0.1 100.64.0.1 100.127.255.255 169.254.0.1 172.16.0.0
    172.31.255.255 192.168.0.1 192.0.0.8 198.19.0.1 203.0.113.1 224.0.0.1 255.255.255.255
    :: ::1 ::ffff:127.0.0.1 ::ffff:a00:1 ::127.0.0.1 fe80::1 fe80::1%eth0 fd00::1 fec0::1 ff02::1 2001::1 2001:db8::1
    2002:a00:1:: 64:ff9b::a00:1 64:ff9b::127.0.0.1 64:ff9b::1 64:ff9b:: 64:ff9b:1::1 localhost 0x7f.1 2130706433`;
  const open = "9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 2a00::1 64:ff9b::b00:1";
  expect([...others.split(/\s+/), ""].filter(isPublicAddress)).toEqual([]);
  expect(open.split(" ").filter((address) => !isPublicAddress(address))).toEqual([]);
});

test.each([
  ["Docs.Internal", true],
  ["docs.internal:81", true],
  ["docs.internal:80", false],
  ["internal", false],
  ["10.1.2.3", true],
  ["10.1.2.3:81", true],
  ["10.1.2.4", false],
  ["10.1.0.0/16", true],
  ["10.2.0.0/16", false],
  ["::1", false],
  ["[::1]:81", false],
  ["fd00::/8", false],
  ["10.0.0.0/33", undefined],
  ["docs.internal/8", undefined],
  ["http://docs.internal", undefined],
  ["docs.internal:99999", undefined],
  ["*", undefined],
])("the allowance %s gives %s", (text, expected) => {
  expect(readAllowance(text)?.({ hostname: "docs.internal", address: "10.1.2.3", port: 81 })).toBe(expected);
});

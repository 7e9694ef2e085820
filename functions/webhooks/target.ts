// Where a webhook may go. Only the URL is judged: a Worker cannot see the address that a name resolves to.
import ipaddr from "ipaddr.js";

const INTERNAL =
  /(^|\.)(localhost|localdomain|local|internal|intranet|private|corp|home|lan|arpa|onion|test|invalid|svc)$/;

/** Why the URL is refused, if it is. */
export function targetProblem(text: string, isLocal: boolean): string | undefined {
  const url = URL.parse(text);
  if (!url || !["https:", "http:"].includes(url.protocol))
    return "Expected a URL such as https://controller.example.net/wirebook";
  if (url.username || url.password) return "A URL cannot hold credentials; verify the signature instead";
  // URL has already turned 2130706433 and 0x7f.1 into dotted quads.
  const host = url.hostname.replace(/^\[|\]$|\.+$/g, "");
  const address = ipaddr.isValid(host) ? ipaddr.process(host) : undefined;
  if (isLocal)
    return address?.range() === "linkLocal" || /^metadata(\.|$)/.test(host)
      ? "Link-local and metadata addresses are refused"
      : undefined;
  if (url.protocol !== "https:") return "Only HTTPS is allowed";
  if (address) return "Use a host name, not an IP address";
  return !host.includes(".") || INTERNAL.test(host) ? "Use a public host name, not an internal one" : undefined;
}

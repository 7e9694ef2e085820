// Values as people read them.
import { localName, parsePath } from "./paths.ts";

const TYPE_NAMES: Record<string, string> = {
  l2vpn: "L2VPN",
  l3vpn: "L3VPN",
  vpls: "VPLS",
  vpws: "VPWS",
  "vpws-evpn": "EVPN-VPWS",
  "mpls-evpn": "MPLS EVPN",
  "pbb-evpn": "PBB-EVPN",
  "vxlan-evpn": "VXLAN EVPN",
  "ethernet-segment": "Ethernet segment",
  "attachment-circuit": "Attachment circuit",
  bearer: "Bearer",
  network: "Network",
  profile: "Profile",
};

/** Of a vpn-type or a kind of intent. */
export const typeName = (type: string): string => TYPE_NAMES[localName(type)] ?? localName(type);

export const count = (amount: number, one: string, many = `${one}s`): string =>
  `${amount.toLocaleString("en")} ${amount === 1 ? one : many}`;

/** Puts pe2 before pe10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

export const clip = (text: string, most: number): string => {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
};

/** Pool sizes are decimal strings, since they pass 2^53. */
export const amount = (digits: string): string =>
  BigInt(digits).toLocaleString("en", digits.length > 15 ? { notation: "scientific" } : {});

export const shareOf = (used: string, size: string): number => (size === "0" ? 0 : Number(used) / Number(size));

/** Never 0% of a pool that is in use, nor 100% of one that has room. */
export function percentage(used: string, size: string): string {
  const percent = shareOf(used, size) * 100;
  if (used !== "0" && percent < 0.1) return "<0.1%";
  return used !== size && percent > 99.9 ? ">99.9%" : `${Number(percent.toFixed(1))}%`;
}

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function relativeTime(timestamp: string, now: number): string {
  const seconds = (Date.parse(timestamp) - now) / 1000;
  const [unit, size] = UNITS.find(([, length]) => Math.abs(seconds) >= length) ?? [];
  if (unit) return new Intl.RelativeTimeFormat("en").format(Math.round(seconds / size), unit);
  return seconds > 2 ? `in ${Math.round(seconds)} seconds` : "just now";
}

export function leafText(value: unknown): string {
  if (Array.isArray(value)) return value.map(leafText).join(", ");
  if (value === null) return "set";
  return typeof value === "object" ? JSON.stringify(value) : String(value).replace(/^(ietf|iana)-[\w-]+:/, "");
}

/** Where an effective value came from. */
export function originText(origin: string): string {
  const entries = parsePath(origin).filter(({ keys }) => keys.length > 0);
  const last = entries.at(-1);
  if (!last) return "Model default";
  const key = last.keys.map(({ value }) => value).join(", ");
  const isOnNode = entries.some(({ name }) => name === "vpn-node");
  if (last.name.endsWith("profile")) return `${isOnNode ? "Node's override of profile" : "Profile"} ${key}`;
  const names: Record<string, string> = { "vpn-service": "Service", "vpn-node": "Node", ac: "Circuit" };
  return `${names[last.name] ?? "Access"} ${key}`;
}

/** Indented JSON, with what is short kept on one line. */
export function pretty(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  if (isList && value.length === 1) return `[${pretty(value[0], indent)}]`;
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([name, member]) => (isList ? "" : `${JSON.stringify(name)}: `) + pretty(member, inner),
  );
  const joined = parts.join(", ");
  const isFlat = !joined.includes("\n") && joined.length <= 48 && (isList || parts.length <= 1);
  if (isFlat) return isList ? `[${joined}]` : `{ ${joined} }`;
  return `${isList ? "[" : "{"}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${isList ? "]" : "}"}`;
}

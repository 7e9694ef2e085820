// Checks a PE as its owner wrote it, and works out the rows that store it.
import ipaddr from "ipaddr.js";
import { MAX_PORTS, type PeEntry, type PortEntry } from "../../schema/contracts/inventory.ts";
import { quote } from "../../yang/engine/data.ts";
import { byteLength } from "../byte-length.ts";
import { plainName } from "../pe-names.ts";
import { type Objection, Refusal, refusal } from "../refusal.ts";
import type { PeRows, PortRow } from "../store/inventory.ts";
import { EXPECTED_SPEED, parseSpeed } from "./speed.ts";
import { parseVlans } from "./vlan-ranges.ts";

const MAX_PE_BYTES = 500_000;
/** About what a row and its index entry take beside their text: the tenant's id twice, and headers. */
const ROW_BYTES = 80;

type Complain = (member: string, cause: string) => void;

const barePort = (pe: string, name: string): PortRow => ({
  pe,
  name,
  speed: null,
  mtu: null,
  vlans: null,
  customers: null,
  lag: null,
});

function portRow(pe: string, port: PortEntry, complain: Complain): PortRow {
  const speed = port.speed === undefined ? null : parseSpeed(port.speed);
  if (speed === undefined) complain("speed", `${quote(String(port.speed))} is no speed. ${EXPECTED_SPEED}`);
  const vlans = port.vlans === undefined ? undefined : parseVlans(port.vlans);
  if (typeof vlans === "string") complain("vlans", vlans);
  return {
    ...barePort(pe, port.name.trim()),
    speed: speed ?? null,
    mtu: port.mtu ?? null,
    vlans: vlans === undefined ? null : JSON.stringify(vlans),
    customers: port.customers ? JSON.stringify(port.customers) : null,
  };
}

/** The ports that it lists, and the members of its LAGs. */
function portRows(pe: string, ports: PortEntry[], complain: Complain): PortRow[] {
  const rows = new Map<string, PortRow>();
  for (const [index, port] of ports.entries()) {
    const row = portRow(pe, port, (member, cause) => complain(`ports[${index}].${member}`, cause));
    if (rows.has(row.name)) complain(`ports[${index}].name`, `the port ${quote(row.name)} is listed twice`);
    rows.set(row.name, row);
  }
  const lags = new Set(ports.filter(({ members }) => members).map(({ name }) => name.trim()));
  for (const [index, { name, members = [] }] of ports.entries()) {
    const lag = rows.get(name.trim()) as PortRow;
    const links = members.map((member, place) => {
      const link = rows.get(member.trim()) ?? barePort(pe, member.trim());
      const at = `ports[${index}].members[${place}]`;
      if (lags.has(link.name)) complain(at, `${quote(link.name)} is a LAG, and cannot be a member of one`);
      else if (link.lag !== null) complain(at, `${quote(link.name)} is a member of ${quote(link.lag)} already`);
      link.lag = lag.name;
      rows.set(link.name, link);
      return link;
    });
    if (links.length > 0 && links.every(({ speed }) => speed !== null))
      lag.speed ??= links.reduce((sum, { speed }) => sum + (speed ?? 0), 0);
    const mtus = links.flatMap(({ mtu }) => mtu ?? []);
    if (mtus.length > 0) lag.mtu ??= Math.min(...mtus);
    if (rows.size > MAX_PORTS) {
      complain("ports", `a PE has at most ${MAX_PORTS} ports, the members of its LAGs included`);
      break;
    }
  }
  return [...rows.values()];
}

/** Its own name first. */
export const namesOf = ({ name, "router-id": routerId = name, aliases = [] }: PeEntry): string[] => [
  ...new Set([name, routerId, ...aliases].map(plainName)),
];

/** `place` goes before a member's name in an error. */
export function rowsOf(entry: PeEntry, place = ""): PeRows {
  const { name: written, "router-id": routerId, aliases, ports: listed } = entry;
  const body = JSON.stringify({ name: written, "router-id": routerId, aliases, ports: listed });
  if (byteLength(body) > MAX_PE_BYTES)
    throw refusal(413, "too-big", `${place}ports: a PE takes at most ${MAX_PE_BYTES} bytes as JSON.`);
  const objections: Objection[] = [];
  const complain: Complain = (member, cause) =>
    objections.push({ path: "", tag: "invalid-value", message: `${place}${member}: ${cause}.` });
  const address = plainName(routerId ?? "");
  if (routerId !== undefined && !ipaddr.IPv4.isValidFourPartDecimal(address) && !ipaddr.IPv6.isValid(address))
    complain("router-id", `${quote(routerId)} is no IP address. Any other name goes into aliases`);
  const [name, names] = [plainName(written), namesOf(entry)];
  const ports = portRows(name, listed ?? [], complain);
  if (objections.length > 0) throw new Refusal(objections);
  // A key is stored a second time in its index.
  const rows = [
    [name, name, body],
    ...names.map((one) => [one, one, name, ...names]),
    ...ports.map((port) => [name, port.name, ...Object.values(port)]),
  ];
  const size = rows.reduce((sum, row) => sum + ROW_BYTES + byteLength(row.join("")), 0);
  return { name, body, size, names, ports };
}

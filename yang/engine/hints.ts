// Messages that say what to write instead.
import { distance } from "fastest-levenshtein";
import { quote } from "./data.ts";
import type { Intervals } from "./facts.ts";
import { isSecret } from "./key-material.ts";
import { RawText, rawText } from "./raw.ts";
import { repairName, repairValue } from "./repairs.ts";
import type { LeafType, SchemaNode } from "./schema.ts";
import { formatDecimal, ILLEGAL_CHARACTER } from "./values.ts";

const TYPED_FORMS =
  "0:65000:100 (2-octet ASN, number up to 4294967295), 1:192.0.2.1:100 or 2:4200000000:100 (4-octet ASN, number up to 65535)";

const LOOKS: Record<string, string> = {
  "route-distinguisher": `a route distinguisher; an RD looks like ${TYPED_FORMS}`,
  "route-target": `a route target; an RT looks like ${TYPED_FORMS}`,
  "route-origin": `a route origin such as ${TYPED_FORMS}`,
  "ipv6-route-origin": "an IPv6 route origin such as 2001:db8::1:100",
  "ipv4-multicast-group-address": "an IPv4 multicast group address such as 233.252.0.1, with no prefix length",
  "ipv6-multicast-group-address": "an IPv6 multicast group address such as ff0e::db8:0:1, with no prefix length",
  "ipv4-address": "an IPv4 address such as 192.0.2.1, with no prefix length",
  "ipv6-address": "an IPv6 address such as 2001:db8::1, with no prefix length",
  "ipv4-prefix": "an IPv4 prefix such as 192.0.2.0/24",
  "ipv6-prefix": "an IPv6 prefix such as 2001:db8::/32",
  "dotted-quad": "a dotted quad such as 192.0.2.1",
  "mac-address": "a MAC address such as 00:00:5e:00:53:01",
  "phys-address": "hexadecimal octets such as 00:00:5e:00:53:01",
  "hex-string": "hexadecimal octets such as 00:1a:2b",
  "date-and-time": "a date and time such as 2026-01-31T09:30:00Z",
  "domain-name": "a domain name such as pe1.example.net",
  "area-address": "an IS-IS area address such as 49.0001",
};

/** Where RFC 9835 put what its drafts kept under a SAP. */
const MOVED_FROM_SAP =
  'That is the shape of the attachment-circuit drafts. In RFC 9835 the circuit itself (name, svc-ref, l2-connection, ip-connection, routing-protocols, oam, security, service) is an entry of "ietf-ac-ntw:ac" under the node, and the SAP holds only "ac-ref", "node-ref" and "network-ref".';

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export function nearest(written: string, known: Iterable<string>): string | undefined {
  const name = localName(written.slice(0, 200)).toLowerCase().replaceAll("_", "-");
  let best: { candidate: string; cost: number } | undefined;
  for (const candidate of known) {
    const local = localName(candidate);
    const edits = distance(name, local);
    const isPart = Math.min(name.length, local.length) > 2 && (local.includes(name) || name.includes(local));
    const cost = isPart ? Math.min(edits, 1 + edits / 100) : edits;
    if (cost <= Math.max(2, name.length / 2) && cost < (best?.cost ?? Infinity)) best = { candidate, cost };
  }
  return best?.candidate;
}

function suggestion(written: string | undefined, known: Iterable<string>): string {
  const candidate = written === undefined ? undefined : nearest(written, known);
  return candidate ? ` Did you mean ${quote(candidate)}?` : "";
}

const some = (names: string[]): string =>
  names.slice(0, 30).join(", ") + (names.length > 30 ? ` and ${names.length - 30} more` : "");

const spans = (intervals: Intervals, show: (bound: string) => string = String): string =>
  intervals.map(([low, high]) => (low === high ? show(low) : `${show(low)}..${show(high)}`)).join(" or ");

function enumerated(type: LeafType, leaf: SchemaNode): string[] {
  if (type.base === "union") return type.members.flatMap((member) => enumerated(member, leaf));
  if (type.base === "leafref") return enumerated(type.target, leaf);
  if (type.base === "identityref") return leaf.schema.identitiesOf(type.bases);
  return type.base === "enumeration" ? type.names : [];
}

function expectation(type: LeafType, leaf: SchemaNode): string {
  switch (type.base) {
    case "union":
      return type.members.map((member) => expectation(member, leaf)).join(", or ");
    case "leafref":
      return expectation(type.target, leaf);
    case "identityref":
    case "enumeration": {
      const names = enumerated(type, leaf);
      return names.length > 0 ? `one of ${some(names)}` : "an identity of a module that is not served here";
    }
    case "bits":
      return `any of ${some(type.names)}, separated by spaces`;
    case "boolean":
      return "true or false";
    case "empty":
      return "[null], or nothing at all to leave it unset";
    case "binary":
      return `base64${type.length ? ` of ${spans(type.length)} octets` : ""}`;
    case "decimal64":
      return `a number in ${spans(type.range, (bound) => formatDecimal(BigInt(bound), type.fractionDigits))} with at most ${type.fractionDigits} decimals`;
    case "string": {
      const look = type.typedefs?.map((name) => LOOKS[localName(name)]).find(Boolean);
      const pattern = look
        ? ""
        : (type.patterns ?? []).map(({ source, invert }) => ` ${invert ? "not " : ""}matching ${source}`).join(" and");
      return `${look ?? "a string"}${type.length ? ` of ${spans(type.length)} characters` : ""}${pattern}`;
    }
    default:
      return `an integer in ${spans(type.range)}`;
  }
}

export function invalidValue(leaf: SchemaNode, raw: unknown): string {
  const text = rawText(raw);
  const secret = isSecret(leaf);
  let shown = raw === null ? "null" : Array.isArray(raw) ? "An array" : "An object";
  if (text !== undefined)
    shown = secret ? "The value" : typeof raw === "string" || raw instanceof RawText ? quote(text) : text.slice(0, 80);
  const opening = `${shown} is not a valid ${leaf.name}.`;
  const repaired = secret ? undefined : repairValue(leaf, raw);
  if (repaired !== undefined) return `${opening} Write it as ${JSON.stringify(repaired)}.`;
  if (text !== undefined && ILLEGAL_CHARACTER.test(text))
    return `${opening} Remove its control characters and broken Unicode.`;
  const type = leaf.type as LeafType;
  const prefix = /^\s*([\w.-]+):/.exec(text ?? "")?.[1];
  const bound = prefix && !secret && raw instanceof RawText && raw.moduleOf?.(prefix);
  if (bound && enumerated(type, leaf).length > 0)
    return `${opening} Its prefix stands for ${quote(bound)}. Expected ${expectation(type, leaf)}.`;
  return `${opening}${suggestion(text, enumerated(type, leaf))} Expected ${expectation(type, leaf)}.`;
}

/** The shortest way down from `parent` to a node of this name. */
function wayDown(parent: SchemaNode, name: string): string | undefined {
  let level = [...parent.children.values()];
  for (let depth = 0; depth < 3; depth++) {
    level = level.flatMap((node) => [...node.children.values()]);
    const found = level.find((node) => node.name === name);
    if (found) return found.schemaPath.slice(parent.schemaPath.length + 1);
  }
  return undefined;
}

/** The container or list beside `parent` that a name means, as when a closing brace comes too late. */
export function oneLevelUp(parent: SchemaNode, written: string): SchemaNode | undefined {
  const node = parent.parent && repairName(parent.parent.children.values(), written);
  return node && !node.type && node !== parent ? node : undefined;
}

export function unknownNode(parent: SchemaNode, written: string): string {
  const name = localName(written);
  const opening = `${parent.name || "The datastore"} has no ${quote(written)}.`;
  const choice = parent.choices.find((candidate) => candidate.name === name);
  const holder = parent.choices.flatMap(({ cases }) => cases).find((candidate) => candidate.name === name);
  const namesakes = [...parent.children.values()].filter((child) => child.name === name);
  if (namesakes.length > 0)
    return `${opening} Write it as ${namesakes.map(({ member }) => quote(member)).join(" or ")}.`;
  if (holder ?? choice) {
    const nodes = holder?.nodes ?? choice?.cases.flatMap((each) => each.nodes) ?? [];
    return `${opening} That is a ${holder ? "case" : "choice"}, not a node: put its members (${some(nodes.map(({ member }) => member))}) directly in ${parent.name}.`;
  }
  const sap = parent.name === "sap" ? parent : parent.parent;
  const circuit = sap?.name === "sap" ? sap.parent?.parent?.children.get("ietf-ac-ntw:ac") : undefined;
  if (circuit && (circuit.children.has(name) || /^(ac-svc-ref|ac-profile|ac-parent-ref)$/.test(name)))
    return `${opening} ${MOVED_FROM_SAP}`;
  const way = wayDown(parent, name);
  if (way) return `${opening} It belongs further down, at ${way}.`;
  if (oneLevelUp(parent, written)) return `${opening} It belongs one level up, beside ${parent.name}.`;
  return opening + (suggestion(written, parent.children.keys()) || ` It takes ${some([...parent.children.keys()])}.`);
}

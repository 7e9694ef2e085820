// The one place where what the write path objects to, or warns of, is put into the order's own words.
import { quote } from "../../yang/engine/data.ts";
import { isWithin } from "../../yang/engine/path.ts";
import { type Objection, Refusal, type Warning } from "../refusal.ts";
import { OrderRefusal } from "./faults.ts";
import { nameOfPort, type PlacedSite } from "./ports.ts";

export interface Wording {
  /** Of the service. */
  path: string;
  /** With the paths of their accesses. */
  sites: { site: PlacedSite; accesses: string[] }[];
  /** No other service or customer is named. */
  isDiscreet: boolean;
}

interface Facts {
  /** The site's port or ports. */
  port: string;
  /** Its tags. */
  vlan: string;
  /** What else is involved. */
  other: string;
}

/** By rule: the member that it is about, within the site unless it starts with a slash, and what to say. */
const WORDS: Record<string, [member: string, say: (facts: Facts) => string]> = {
  "vlan-in-use": [
    "vlan",
    ({ vlan, port, other }) => `${vlan} on ${port} is in use by ${other}. Choose another, or "auto".`,
  ],
  "vlan-outside-port": ["vlan", ({ vlan, port }) => `${vlan} is not among those of ${port}. GET /v1/ports lists them.`],
  "similar-port": ["vlan", ({ vlan, port, other }) => `${vlan} is in use by ${other} on what is likely ${port} too.`],
  "whole-port-shared": [
    "port",
    ({ port, other }) => `${port} is shared with ${other}, and one of them takes all of it.`,
  ],
  "outer-vlan-shared": ["vlan", ({ vlan, port, other }) => `${vlan} on ${port} shares its outer tag with ${other}.`],
  "sub-interface-shared": ["port", ({ port, other }) => `The sub-interface ${port} is in use by ${other} too.`],
  "customer-outside-port": ["port", ({ port }) => `The inventory does not list this customer for ${port}.`],
  "lag-member-used": ["port", ({ port }) => `${port} is a link of a LAG. Use the LAG, or another port.`],
  "unknown-port": ["port", ({ port }) => `The inventory does not list ${port}.`],
  "unknown-pe": ["element", () => "The inventory has no such PE."],
  "no-ne-id": ["element", () => "The site is on no known PE."],
  "segment-mismatch": [
    "port",
    ({ port }) => `${port} and its segment do not agree. Order a site on a segment by its name.`,
  ],
  "segment-vlan-missing": [
    "segment",
    () => "The site is not on every PE of its segment. Order it again under a new id.",
  ],
  "mtu-above-port": ["/mtu", ({ port }) => `The MTU is above that of ${port}.`],
  "mtu-above-link": ["/mtu", ({ port }) => `The MTU is above that of the link at ${port}.`],
  "mtu-mismatch": ["/mtu", () => "The PEs have different MTUs. Give the service one."],
  "port-oversubscribed": ["bandwidth", ({ port }) => `More is committed on ${port} than it carries.`],
  "cir-above-link": ["bandwidth", ({ port }) => `This is more than the link at ${port} carries.`],
  "cir-above-pir": ["bandwidth", () => "This is above the peak rate that has been set for the site."],
  "subnet-overlap": ["address", () => "The link overlaps that of another site on the same PE."],
  "duplicate-address": ["address", () => "Another site of the service has an address of this link."],
  "address-outside-subnet": ["address", () => "The site has an address that is not on this link."],
  "customer-address": ["address", () => "The PE and the customer have the same address."],
  "bgp-neighbor-off-link": ["bgp", () => "A neighbour is not on the site's link."],
  "next-hop-is-pe": ["routes", () => "A route leads to the PE itself."],
  "no-hub": ["/sites", () => "Spokes reach only hubs, and there is none."],
  "no-role": ["role", () => "The site is neither a hub nor a spoke."],
  "too-many-ends": ["/sites", () => "A line has two ends, and this has more."],
  "held-back": ["", () => "Routers may still carry this value for a service or site that is being removed."],
  renumbered: ["", () => "This changes or withdraws an RD, a route target or another automatic value."],
  "route-target-shared": ["", ({ other }) => `A route target is shared with ${other}.`],
  "service-in-use": ["", ({ other }) => `This service is still used by ${other}.`],
  "checks-skipped": ["", () => "Some checks were left out, so a conflict may have been missed."],
};

const MEMBERS_BY_PATH: [RegExp, string][] = [
  [/\/ip-connection/, "address"],
  [/\/static\//, "routes"],
  [/\/bgp(\/|$)/, "bgp"],
  [/-bandwidth/, "bandwidth"],
  [/\/encapsulation/, "vlan"],
];

const DRAWN: [RegExp, string][] = [
  [/\/rd-auto|own-rd/, "RD"],
  [/rt-auto/, "route target"],
  [/vni-auto/, "VNI"],
  [/evi-auto/, "EVI"],
  [/vsi-auto/, "VSI"],
];

const SERVICE_PATH = /\/ietf-l[23]vpn-ntw:l[23]vpn-ntw\/vpn-services\/vpn-service=([^/\s,]*[^/\s,.])/g;

function tagsText(vlan: PlacedSite["vlan"]): string {
  if (vlan === "untagged") return "Untagged traffic";
  return vlan === undefined || vlan === "auto" ? "The VLAN" : `VLAN ${[vlan].flat().join(".")}`;
}

/** For a rule that no order can break by itself, and for the models' own constraints. */
function otherWords({ rule, path, message }: Objection | Warning, isError: boolean, isDiscreet: boolean): string {
  if (rule === "pool") {
    const noun = DRAWN.find(([pattern]) => pattern.test(path))?.[1] ?? "value";
    const pool = isDiscreet ? undefined : /pool ("[^"]*")/.exec(message)?.[1];
    const advice = /held back/.test(message) ? " Some will be free again once the routers have removed them." : "";
    return `No ${noun} can be drawn${pool ? ` from the pool ${pool}` : ""}.${advice}`;
  }
  const cause = rule === undefined ? "do not allow this" : `${isError ? "break" : "go against"} the rule ${rule}`;
  const advice = isError ? "Have them changed through /restconf." : "GET /v1/intents/warnings has the details.";
  return `Settings beyond the short form ${cause}. ${isDiscreet ? "Ask the carrier." : advice}`;
}

function inWords(wording: Wording, finding: Objection | Warning, isError: boolean): Warning & { holders?: string[] } {
  const { path, message, rule = "" } = finding;
  const { sites, isDiscreet } = wording;
  const [own] = [
    ...sites.filter(({ accesses }) => accesses.some((access) => isWithin(path, access))),
    ...sites.filter(({ accesses }) => path.includes("/vpn-node=") && accesses.some((access) => isWithin(access, path))),
  ];
  const named = [...message.matchAll(SERVICE_PATH)];
  const rival = named.find(([service]) => service !== wording.path);
  const id = isDiscreet ? undefined : rival?.[1];
  const stranger = id === undefined ? "another service" : `the service ${quote(decodeURIComponent(id))}`;
  const facts = {
    port: own?.site.ports.map(nameOfPort).join(" or ") || "its port",
    vlan: tagsText(own?.site.vlan),
    other: named.length > 0 && !rival ? "another site of this service" : stranger,
  };
  const [usual, say] = WORDS[rule] ?? [];
  const found = MEMBERS_BY_PATH.find(([pattern]) => pattern.test(path))?.[1] ?? (rule === "held-back" ? "vlan" : "");
  const isOnSegment = own?.site.segment !== undefined && (usual === "port" || usual === "element");
  const inner = isOnSegment ? "segment" : usual || found;
  const member = inner.startsWith("/") ? inner : own ? own.site.at + (inner && `/${inner}`) : "";
  const text = say?.(facts) ?? otherWords(finding, isError, isDiscreet);
  const refused = /This tenant refuses/.test(message) ? " Such orders are refused here." : "";
  return {
    rule,
    path: member,
    message: `${member && `${member}: `}${text}${refused}`,
    ...(isError && id !== undefined && { holders: [`/v1/services/${id}`] }),
  };
}

/** A site on a segment has several accesses, and so each of its faults several times. */
const once = <Item extends Pick<Objection, "rule" | "path" | "message">>(items: Item[]): Item[] => [
  ...new Map(items.map((item) => [item.path ? `${item.rule} ${item.path}` : item.message, item])).values(),
];

export const warningsInWords = (wording: Wording, warnings: Warning[]): Warning[] =>
  once(warnings.map((warning) => inWords(wording, warning, false)));

/** One with no place in an intent, such as a quota's, speaks of no model and stays as it is. */
export function refusalInWords(wording: Wording, error: unknown): unknown {
  if (!(error instanceof Refusal) || error instanceof OrderRefusal) return error;
  const objections = error.objections.map((objection): Objection => {
    if (!objection.path.startsWith("/ietf-")) return objection;
    return { ...inWords(wording, objection, true), rule: objection.rule, tag: objection.tag };
  });
  return new Refusal(once(objections), error.status, error.headers);
}

// Warnings about the PE-CE routing of an L3NM access or a circuit.
import { addressValue, familyOf, holds, isLinkLocal, type Subnet } from "./addresses.ts";
import { type IpConnection, subnetOfLink } from "./ip-connection.ts";
import { entryPath, identityName, type L3Access, type Placed } from "./models.ts";
import type { Review } from "./review.ts";
import { checkSchedule, type Schedule } from "./schedule.ts";

interface Session {
  "local-as"?: number;
  "peer-as"?: number;
  multihop?: number;
  "bgp-timers"?: { keepalive?: number; "hold-time"?: number };
}

/** A circuit's. That of a request has an id, and that of a network circuit is known by its address. */
interface Neighbor extends Session, Schedule {
  id?: string;
  "remote-address"?: string;
  "peer-group"?: string;
}

interface Bgp extends Session {
  neighbor?: (string | Neighbor)[];
  "peer-groups"?: { "peer-group"?: (Session & { name: string })[] };
}

/** The L3NM has the plural, and the circuit models the singular. */
const ROUTE_LISTS = ["ipv4-lan-prefixes", "ipv6-lan-prefixes", "ipv4-lan-prefix", "ipv6-lan-prefix"] as const;

interface Protocol {
  id: string;
  type?: string;
  static?: {
    "cascaded-lan-prefixes"?: Partial<Record<(typeof ROUTE_LISTS)[number], { lan: string; "next-hop": string }[]>>;
  };
  bgp?: Bgp;
  rip?: { "address-family"?: string; timers?: { "update-interval"?: number; "invalid-interval"?: number } };
  vrrp?: { "address-family"?: string; "virtual-ip-address"?: string[] };
}

export interface Routed {
  "routing-protocols"?: { "routing-protocol"?: Protocol[] };
}

/** The PE's side of the link. */
export interface LocalEnd {
  ip: IpConnection | undefined;
  asn: number;
}

function isOwn({ ip }: LocalEnd, address: string): boolean {
  const value = addressValue(address);
  return value !== undefined && value === addressValue(ip?.[familyOf(address)]?.["local-address"]);
}

/** The link's subnet, if the address is not in it. A host prefix says nothing about who is on the link. */
function subnetWithout({ ip }: LocalEnd, address: string): Subnet | undefined {
  const [subnet, value] = [subnetOfLink(ip, familyOf(address)), addressValue(address)];
  if (!subnet || value === undefined || subnet.first === subnet.last) return undefined;
  return holds(subnet, value) || isLinkLocal(address) ? undefined : subnet;
}

/** `session` is undefined where the model has no multihop to set. */
function checkNeighbor(review: Review, end: LocalEnd, at: string, address: string, session?: Session): void {
  if (isOwn(end, address))
    review.warn("bgp-neighbor", at, `${address} is the PE's own address, so the session cannot come up.`);
  // Internal BGP is not held to one hop.
  if (!session || (session.multihop ?? 1) > 1 || session["peer-as"] === (session["local-as"] ?? end.asn)) return;
  const subnet = subnetWithout(end, address);
  if (subnet) {
    const message = `${address} is outside ${subnet.text}, and the session is held to one hop. Correct the address, or set multihop.`;
    review.warn("bgp-neighbor-off-link", at, message);
  }
}

function checkBgpTimers(review: Review, path: string, timers: Session["bgp-timers"]): void {
  const { keepalive = 30, "hold-time": holdTime = 90 } = timers ?? {};
  if (holdTime > 0 && keepalive >= holdTime) {
    const message = `The hold time of ${holdTime} s runs out before the keepalive of ${keepalive} s is sent.`;
    review.warn("bgp-timers", `${path}/bgp-timers`, message);
  }
}

function checkBgp(review: Review, end: LocalEnd, path: string, bgp: Bgp): void {
  checkBgpTimers(review, path, bgp["bgp-timers"]);
  const groups = new Map(bgp["peer-groups"]?.["peer-group"]?.map((group) => [group.name, group]));
  for (const neighbor of bgp.neighbor ?? []) {
    if (typeof neighbor === "string") {
      checkNeighbor(review, end, `${path}/neighbor`, neighbor, bgp);
      continue;
    }
    const { id, "remote-address": address = "", "peer-group": name } = neighbor;
    const at = entryPath(`${path}/neighbor`, id ?? address);
    const group = name === undefined ? undefined : groups.get(name);
    checkNeighbor(review, end, at, address, id === undefined ? { ...group, ...neighbor } : undefined);
    checkBgpTimers(review, at, { ...group?.["bgp-timers"], ...neighbor["bgp-timers"] });
    checkSchedule(review, { path: at, value: neighbor });
  }
}

function checkStaticRoutes(review: Review, end: LocalEnd, path: string, routes: Protocol["static"]): void {
  for (const list of ROUTE_LISTS) {
    for (const { lan, "next-hop": hop } of routes?.["cascaded-lan-prefixes"]?.[list] ?? []) {
      if (!isOwn(end, hop)) continue;
      const at = entryPath(`${path}/cascaded-lan-prefixes/${list}`, lan, hop);
      review.warn("next-hop-is-pe", at, `${hop} is the PE's own address. Give the customer's as the next hop.`);
    }
  }
}

function checkRipTimers(review: Review, path: string, rip: Protocol["rip"]): void {
  const { "update-interval": update = 30, "invalid-interval": invalid = 180 } = rip?.timers ?? {};
  if (invalid < 3 * update) {
    const message = `Routes expire after ${invalid} s, before three updates are due. Raise invalid-interval to ${3 * update}, or lower update-interval.`;
    review.warn("rip-timers", `${path}/timers`, message);
  }
}

function checkVrrp(review: Review, end: LocalEnd, path: string, vrrp: Protocol["vrrp"]): void {
  for (const address of vrrp?.["virtual-ip-address"] ?? []) {
    const subnet = subnetWithout(end, address);
    if (!subnet) continue;
    const message = `${address} is outside ${subnet.text}. Give the group an address on the link.`;
    review.warn("address-outside-subnet", `${path}/virtual-ip-address`, message);
  }
}

export function checkRouting(review: Review, { path, value }: Placed<Routed>, end: LocalEnd): void {
  for (const protocol of value["routing-protocols"]?.["routing-protocol"] ?? []) {
    const at = entryPath(`${path}/routing-protocols/routing-protocol`, protocol.id);
    if (protocol.bgp) checkBgp(review, end, `${at}/bgp`, protocol.bgp);
    checkStaticRoutes(review, end, `${at}/static`, protocol.static);
    checkRipTimers(review, `${at}/rip`, protocol.rip);
    checkVrrp(review, end, `${at}/vrrp`, protocol.vrrp);
  }
}

/** The routing over which each way to signal labels runs. Static routes do for LDP what an IGP does. */
const LABELLED_ROUTING: Record<string, string[]> = {
  bgp: ["bgp-routing"],
  ldp: ["ospf-routing", "isis-routing", "rip-routing", "static-routing"],
};

export function checkCarriersCarrier(review: Review, { path, value }: Placed<L3Access>, circuit: Routed = {}): void {
  const signaling = value.service?.["carriers-carrier"]?.["signaling-type"];
  const needed = signaling && LABELLED_ROUTING[signaling];
  if (!needed) return;
  const protocols = [value, circuit].flatMap(
    (routed: Routed) => routed["routing-protocols"]?.["routing-protocol"] ?? [],
  );
  if (protocols.some(({ type }) => needed.includes(identityName(type) ?? ""))) return;
  const message = `Labels are signalled by ${signaling}, and the link has no routing to go with it. Add a routing-protocol of the type ${needed.join(" or ")}.`;
  review.warn("carriers-carrier-routing", `${path}/service/carriers-carrier/signaling-type`, message);
}

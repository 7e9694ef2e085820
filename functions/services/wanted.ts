// Reads an order against the stored service: which site is which, and what each is to become.
import { MAX_SITES, type Order, type OrderedSite, type Site } from "../../schema/contracts/services.ts";
import { quote } from "../../yang/engine/data.ts";
import { isSamePe } from "../intents/attachment.ts";
import type { RecordReader } from "../intents/review.ts";
import { EXPECTED_SPEED, parseSpeed } from "../inventory/speed.ts";
import type { Reading } from "../short-form/read.ts";
import type { StoredSite } from "../short-form/sites.ts";
import { badMember, beyondShortForm, textOf } from "./faults.ts";
import { type Link, wantedLink, wantedRoutes } from "./links.ts";

type Place = Pick<Site, "element" | "port" | "segment">;

export interface WantedSite extends Place, Pick<Site, "id" | "bandwidth" | "role" | "bgp"> {
  /** Its place in the order, such as /sites/1. */
  at: string;
  stored: StoredSite | undefined;
  /** It is new, or attaches elsewhere than it did. */
  isPlacedAnew: boolean;
  vlan: Site["vlan"] | "auto";
  link: Link | "auto";
  routes: string[];
}

type Pes = Pick<RecordReader, "pe">;

const isSamePlace = (pes: Pes, one: Place, other: Place): boolean =>
  one.segment?.trim() === other.segment?.trim() &&
  one.port?.trim() === other.port?.trim() &&
  (one.element && other.element ? isSamePe(pes, one.element, other.element) : !one.element && !other.element);

export const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

/** A site is known by its id. One without is known by its place, and among several there by its VLAN, else by its turn. */
function match(pes: Pes, sites: OrderedSite[], stored: StoredSite[]): (StoredSite | undefined)[] {
  const byId = new Map([
    ...stored.map((site) => [site.longId, site] as const),
    ...stored.map((site) => [site.shown.id, site] as const),
  ]);
  const matched = sites.map(({ id }) => (id === undefined ? undefined : (byId.get(id) ?? byId.get(id.trim()))));
  const taken = new Set(matched);
  const keyOf = ({ segment, port }: Place): string | undefined => (segment ?? port)?.trim();
  const near = Map.groupBy(stored, ({ shown }) => keyOf(shown));
  for (const needsVlan of [true, false]) {
    for (const [index, site] of sites.entries()) {
      if (matched[index] || site.id?.trim()) continue;
      const fits = (one: StoredSite): boolean =>
        !taken.has(one) && (!needsVlan || isSame(one.shown.vlan, site.vlan)) && isSamePlace(pes, site, one.shown);
      matched[index] = near.get(keyOf(site))?.find(fits);
      taken.add(matched[index]);
    }
  }
  return matched;
}

function placeOf(at: string, site: OrderedSite, type: Order["type"]): Place {
  const [element, port, segment] = (["element", "port", "segment"] as const).map((member) =>
    textOf(`${at}/${member}`, site[member]),
  );
  if (segment === undefined && !(element && port))
    throw badMember(`${at}/${element ? "port" : "element"}`, "A site needs an element and a port, or a segment.");
  if (segment !== undefined && (element ?? port))
    throw badMember(`${at}/segment`, "A site has a segment, or an element and a port, and not both.");
  if (segment !== undefined && type === "ip-vpn")
    throw badMember(`${at}/segment`, "An ip-vpn cannot attach to a segment. Order a site on each of its ports.");
  return { element, port, segment };
}

function bandwidthOf(at: string, { bandwidth }: OrderedSite, stored: number | undefined): number | undefined {
  if (bandwidth === undefined || bandwidth === stored) return bandwidth as number | undefined;
  const speed = parseSpeed(bandwidth);
  if (speed !== undefined) return speed;
  throw badMember(`${at}/bandwidth`, `${quote(String(bandwidth))} is no bandwidth. ${EXPECTED_SPEED}.`);
}

/** Where there are spokes, a site with no role is a spoke if the order names a hub, and else a hub. */
function roleOf(
  at: string,
  order: Order,
  site: OrderedSite,
  stored: Site | undefined,
  isRetyped: boolean,
): Site["role"] {
  const { type, sites } = order;
  const isAsStored = stored !== undefined && stored.role === site.role && !isRetyped;
  if (site.role !== undefined && !isAsStored && (type === "e-line" || type === "e-lan"))
    throw badMember(`${at}/role`, `The sites of an ${type} have no roles. Order an e-tree.`);
  if (site.role !== undefined || !(type === "e-tree" || sites.some(({ role }) => role === "spoke"))) return site.role;
  if (stored && !isRetyped) return stored.role;
  if (isRetyped && !sites.some(({ role }) => role))
    throw badMember(`${at}/role`, 'An e-tree needs a hub. Give a site the role "hub", and the others are spokes.');
  return sites.some(({ role }) => role === "hub") ? "spoke" : "hub";
}

function wantedSite(
  pes: Pes,
  order: Order,
  index: number,
  stored: StoredSite | undefined,
  isRetyped: boolean,
): WantedSite {
  const [at, site, shown] = [`/sites/${index}`, order.sites[index] as OrderedSite, stored?.shown];
  const isPlacedAnew = !shown || !isSamePlace(pes, site, shown);
  const { element, port, segment } = isPlacedAnew ? placeOf(at, site, order.type) : shown;
  const isRouted = order.type === "ip-vpn";
  const misplaced = (["address", "customer-address", "bgp", "routes"] as const).find((member) => site[member]);
  if (misplaced && !isRouted) throw badMember(`${at}/${misplaced}`, `Only the sites of an ip-vpn have ${misplaced}.`);
  if (site.bgp?.["peer-as"] === 0 && !isSame(site.bgp, shown?.bgp))
    throw badMember(`${at}/bgp/peer-as`, "AS 0 is reserved. Give the customer's AS number.");
  const vlan = site.vlan === "auto" ? undefined : site.vlan;
  return {
    at,
    id: shown?.id ?? textOf(`${at}/id`, site.id) ?? "",
    stored,
    isPlacedAnew,
    element,
    port,
    segment,
    vlan: vlan ?? (isPlacedAnew ? "auto" : (shown.vlan ?? site.vlan)),
    bandwidth: bandwidthOf(at, site, shown?.bandwidth),
    role: roleOf(at, order, site, shown, isRetyped),
    link: isRouted ? wantedLink(at, site, shown) : {},
    bgp: site.bgp,
    routes: wantedRoutes(at, site.routes, shown?.routes),
  };
}

function giveIds(sites: WantedSite[]): void {
  const taken = new Set<string>();
  for (const { at, id } of sites.filter((site) => site.id !== "")) {
    if (taken.has(id)) throw badMember(`${at}/id`, `Another site has the id ${quote(id)}. Give each its own.`);
    taken.add(id);
  }
  for (const { stored } of sites) taken.add(stored?.accesses[0].access?.id ?? "");
  for (const site of sites.filter(({ id, stored }) => id === "" && !stored)) {
    const stem = site.segment ?? `${site.element}:${site.port}`;
    site.id = stem;
    for (let count = 2; taken.has(site.id); count++) site.id = `${stem}:${count}`;
    taken.add(site.id);
  }
}

/** The first member in which a stored site is to change. */
export function changedMember(site: WantedSite): string | undefined {
  const { shown } = site.stored as StoredSite;
  const changes = {
    [site.segment === undefined ? "port" : "segment"]: site.isPlacedAnew,
    vlan: !isSame(site.vlan, shown.vlan),
    bandwidth: site.bandwidth !== shown.bandwidth,
    role: site.role !== shown.role,
    address: isReaddressed(site),
    bgp: !isSame(site.bgp, shown.bgp),
    routes: !isSame(site.routes.toSorted(), shown.routes?.toSorted() ?? []),
  };
  return Object.keys(changes).find((member) => changes[member as keyof typeof changes]);
}

export const isReaddressed = ({ link, stored }: WantedSite): boolean =>
  link === "auto" ||
  link.address !== stored?.shown.address ||
  link["customer-address"] !== stored?.shown["customer-address"];

function requireCircuitsUntouched(sites: WantedSite[], stored: StoredSite[]): void {
  for (const one of stored.filter(({ accesses }) => accesses.some(({ named }) => named !== undefined))) {
    const site = sites.find((each) => each.stored === one);
    const member = site && changedMember(site);
    if (site && !member) continue;
    const reason = `The site ${quote(one.shown.id)} rides on a circuit, which is ordered by itself.`;
    throw beyondShortForm(site ? `${site.at}/${member}` : "/sites", reason);
  }
}

/** A service that an engineer has built passes, so long as the order leaves its shape alone. */
function requireShape({ type }: Order, sites: WantedSite[]): void {
  const [first, second] = sites;
  if (type === "e-line" && sites.length !== 2) {
    const advice = sites.length > 2 ? " Order an e-lan for more." : "";
    throw badMember(sites[2]?.at ?? "/sites", `An e-line has two sites, and this has ${sites.length}.${advice}`);
  }
  if (!first) throw badMember("/sites", "A service needs a site.");
  if (type === "e-line" && first.segment !== undefined && first.segment === second?.segment)
    throw badMember(`${second.at}/segment`, "Both ends of an e-line cannot be on one segment.");
  if (!sites.some(({ role }) => role === "spoke")) return;
  if (!sites.some(({ role }) => role === "hub"))
    throw badMember(`${first.at}/role`, 'Spokes reach only hubs, and there is none. Give a site the role "hub".');
}

/** The first spoke of an IP VPN gives a role to the sites that had none. */
function giveRoles(order: Order, sites: WantedSite[], stored: StoredSite[]): void {
  const isSpoke = ({ role }: Pick<Site, "role">): boolean => role === "spoke";
  if (!sites.some(isSpoke) || stored.some(({ shown }) => isSpoke(shown)) || order.type !== "ip-vpn") return;
  const role = order.sites.some((site) => site.role === "hub") ? "spoke" : "hub";
  for (const site of sites) site.role ??= role;
}

export function wantedSites(pes: Pes, order: Order, reading: Reading | undefined): WantedSite[] {
  const stored = reading?.sites ?? [];
  if (order.sites.length > Math.max(MAX_SITES, stored.length))
    throw badMember("/sites", `An order has at most ${MAX_SITES} sites.`);
  const isRetyped = order.type !== reading?.form.type;
  const sites = match(pes, order.sites, stored).map((one, index) => wantedSite(pes, order, index, one, isRetyped));
  giveIds(sites);
  giveRoles(order, sites, stored);
  requireCircuitsUntouched(sites, stored);
  const isReshaped = sites.some((site) => site.isPlacedAnew || site.role !== site.stored?.shown.role);
  const keepsEnds = sites.length === stored.length && sites.every((site) => site.stored);
  if (isRetyped || !keepsEnds || (isReshaped && sites.length === 2) || (isReshaped && order.type !== "e-line"))
    requireShape(order, sites);
  return sites;
}

// Draws the VLANs and link addresses that an order leaves open.
import type { Allocator } from "../allocation/allocator.ts";
import type { Extent, Interval } from "../allocation/extent.ts";
import { parseExtent } from "../allocation/extent.ts";
import { literalScope, portSpacesOf, type ResolvedScope } from "../allocation/port-spaces.ts";
import { KINDS } from "../allocation/spaces.ts";
import type { Subnet } from "../intents/addresses.ts";
import { ALL_VLANS, type VlanRange, vlansWithin } from "../inventory/vlan-ranges.ts";
import { plainName, portScope } from "../pe-names.ts";
import type { StoredSite } from "../short-form/sites.ts";
import { refuse } from "./faults.ts";
import { linkOn, readPrefix } from "./links.ts";
import { lookupsOf, nameOfPort, type PlacedSite, type SitePort } from "./ports.ts";

export const LINK_POOL = "default-link";

/** The shared address space of RFC 6598. */
const SHARED_LINKS = parseExtent("ipv4-prefix", { prefix: "100.64.0.0/10", "prefix-length": 30 });

const HELD_BACK = "Some will be free again once the routers have removed them.";

/** That of a sub-interface, and that of its port. */
const scopesOf = (port: SitePort): ResolvedScope[] =>
  lookupsOf(port).map(({ name }) => ({
    names: [portScope({ element: port.pe.names[0], name })],
    blockingSpaces: portSpacesOf(port.pe, name),
  }));

function keepVlan(allocator: Allocator, { ports }: PlacedSite, vlan: number): void {
  for (const scope of ports.flatMap(scopesOf)) allocator.keep("vlan", { ordinal: BigInt(vlan), span: 1n }, scope);
}

/** One that is free on all of the site's ports. With `only`, that one. */
function drawVlan(allocator: Allocator, site: PlacedSite, only?: number): number | undefined {
  const { at, ports } = site;
  const ranges = ports.reduce(
    (common, { listed }) => (listed?.vlans ? vlansWithin(common, listed.vlans, new Set()) : common),
    [only === undefined ? ALL_VLANS : ([only, only] as VlanRange)],
  );
  const intervals = ranges.map(([first, last]): Interval => [BigInt(first), BigInt(last + 1)]);
  const scopes = ports.flatMap(scopesOf);
  if (scopes.length === 0) throw refuse("invalid-value", `${at}/vlan`, "The site has no port to draw a VLAN on.");
  const spaces = new Map(scopes.flatMap((scope) => scope.blockingSpaces).map((one) => [one.space, one]));
  const names = scopes.flatMap((scope) => scope.names) as ResolvedScope["names"];
  const point = allocator.draw(
    `port ${only ?? ""}`,
    { kind: "vlan", intervals, span: 1n },
    { names, blockingSpaces: [...spaces.values()] },
  );
  if (typeof point === "string" && only !== undefined) {
    const state = point === "held-back" ? "is still being removed from the routers" : "is in use";
    const message = `VLAN ${only} on ${ports.map(nameOfPort).join(" or ")} ${state}. Choose another, or "auto".`;
    throw refuse("in-use", `${at}/vlan`, message, point === "held-back" ? "held-back" : "vlan-in-use");
  }
  if (typeof point === "string") {
    const advice = point === "held-back" ? HELD_BACK : "Use another port.";
    const message = `No VLAN is free on ${ports.map(nameOfPort).join(" and ")}. ${advice}`;
    throw refuse("resource-denied", `${at}/vlan`, message, "no-free-vlan");
  }
  if (point) keepVlan(allocator, site, Number(point.ordinal));
  return point && Number(point.ordinal);
}

/** The store does not know yet of the subnets that the order itself gives. */
function without(extent: Extent, subnets: Subnet[]): Extent {
  const { kind, span } = extent;
  let { intervals } = extent;
  for (const { first, last } of subnets.filter(({ family }) => kind.startsWith(family))) {
    const [start, end] = [(first / span) * span, (last / span + 1n) * span];
    intervals = intervals
      .flatMap(([from, to]): Interval[] => [
        [from, to < start ? to : start],
        [from > end ? from : end, to],
      ])
      .filter(([from, to]) => from < to);
  }
  return { ...extent, intervals };
}

function linkExtent(allocator: Allocator, at: string, sites: PlacedSite[]): Extent {
  const pool = allocator.pool(LINK_POOL);
  if (pool) allocator.used.add(pool.row);
  const extent = pool?.extent ?? SHARED_LINKS;
  if (!KINDS[extent.kind].isPrefix || extent.span < 2n) {
    const message = `The pool ${LINK_POOL} holds no prefixes with room for two addresses. Give an address.`;
    throw refuse("resource-denied", `${at}/address`, message, "pool");
  }
  const given = sites.flatMap(({ link, stored }) =>
    link === "auto" || link.address === stored?.shown.address ? [] : (readPrefix(link.address ?? "")?.subnet ?? []),
  );
  return without(extent, given);
}

function drawLink(allocator: Allocator, at: string, extent: Extent): PlacedSite["link"] {
  const point = allocator.draw("links", extent, literalScope(extent.kind));
  if (typeof point === "string") {
    const advice = point === "held-back" ? HELD_BACK : `Give one, or have the pool ${LINK_POOL} grown.`;
    throw refuse("resource-denied", `${at}/address`, `No link address is free. ${advice}`, "pool");
  }
  const subnet = point && readPrefix(KINDS[extent.kind].format(point))?.subnet;
  return subnet ? linkOn(subnet) : "auto";
}

/** `own` are the service's stored sites, whose VLANs it may keep or swap. */
function requireFree(allocator: Allocator, site: PlacedSite, own: StoredSite[]): void {
  const { at, vlan, ports, link, stored } = site;
  const isHeldOn = ({ pe, name }: SitePort): boolean =>
    own.some(
      ({ shown, accesses }) =>
        [shown.vlan].flat()[0] === vlan &&
        accesses.some(
          ({ element = "", port }) => port?.trim() === name.trim() && pe.names.includes(plainName(element)),
        ),
    );
  const others = ports.filter((port) => !isHeldOn(port));
  if (typeof vlan === "number" && others.length > 0) drawVlan(allocator, { ...site, ports: others }, vlan);

  const subnet =
    link === "auto" || link.address === stored?.shown.address ? undefined : readPrefix(link.address ?? "")?.subnet;
  if (!subnet) return;
  const { kind, span, intervals } = allocator.pool(LINK_POOL)?.extent ?? SHARED_LINKS;
  const isInPool =
    kind.startsWith(subnet.family) && intervals.some(([from, to]) => subnet.first < to && subnet.last >= from);
  if (isInPool && subnet.last - subnet.first >= span)
    throw refuse(
      "access-denied",
      `${at}/address`,
      'The carrier gives out links from this range. Use another, or "auto".',
    );
}

/** One pass. What the allocator does not know yet stays "auto". With `own`, the values that the order names must be free too. */
export function withDraws(allocator: Allocator, sites: PlacedSite[], own?: StoredSite[]): PlacedSite[] {
  // Forgets the VLANs that the last pass set aside.
  allocator.learnClaims([], []);
  if (own) for (const site of sites) requireFree(allocator, site, own);
  for (const site of sites) {
    const [outer] = [site.vlan].flat();
    if (typeof outer === "number") keepVlan(allocator, site, outer);
  }
  let links: Extent | undefined;
  return sites.map((site) => {
    const vlan = site.vlan === "auto" ? (drawVlan(allocator, site) ?? "auto") : site.vlan;
    if (site.link !== "auto") return { ...site, vlan };
    links ??= linkExtent(allocator, site.at, sites);
    return { ...site, vlan, link: drawLink(allocator, site.at, links) };
  });
}

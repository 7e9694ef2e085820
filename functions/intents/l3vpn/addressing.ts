// Warnings about the addresses of an L3VPN, taken together.
import { addressValue, isLinkLocal, type Subnet } from "../addresses.ts";
import { FAMILIES, subnetOfLink } from "../ip-connection.ts";
import { distinct, entryPath, type L3Access, type Placed } from "../models.ts";
import type { Review } from "../review.ts";
import type { L3Instance } from "./instances.ts";
import type { Link } from "./links.ts";

type Family = Subnet["family"];

/** RFC 9182, 7.6.2. */
export function checkPrimaryAddress(review: Review, { path, value }: Placed<L3Access>): void {
  for (const family of FAMILIES) {
    const { address = [], "primary-address": primary } = value["ip-connection"]?.[family] ?? {};
    if (address.length < 2 || primary !== undefined) continue;
    const message = `There are ${address.length} addresses. Set primary-address to the address-id of one.`;
    review.warn("no-primary-address", `${path}/ip-connection/${family}`, message);
  }
}

/** Where the service says it: in the access's own addressing, or by naming a circuit. */
const placeOf = ({ path, access }: Link, family: Family, leaf = ""): string =>
  access?.value["ip-connection"]?.[family] ? `${path}/ip-connection/${family}${leaf}` : path;

const nameOf = (link: Link, family: Family): string =>
  link.access ? placeOf(link, family) : (link.circuit?.path ?? link.path);

const areOneWire = (a: Link, b: Link): boolean => a.wire !== undefined && a.wire === b.wire;
const areRedundant = (a: Link, b: Link): boolean => a.redundancy.some((each) => b.redundancy.includes(each));

/** The links are one node's. Each of its active profiles is a VRF, with addresses of its own. */
export function checkOverlaps(review: Review, links: Link[]): void {
  for (const vrf of Map.groupBy(links, ({ instance }) => instance).values()) {
    for (const family of FAMILIES) {
      const subnets = vrf.flatMap((link) => {
        const subnet = subnetOfLink(link.ip, family);
        // Every IPv6 link has fe80::/64.
        return subnet && !(family === "ipv6" && isLinkLocal(subnet.text)) ? [{ link, ...subnet }] : [];
      });
      let widest: (typeof subnets)[number] | undefined;
      for (const subnet of subnets.sort((a, b) => Number(a.first - b.first))) {
        if (widest && subnet.first <= widest.last && !areOneWire(subnet.link, widest.link)) {
          const message = `${subnet.text} overlaps ${widest.text} at ${nameOf(widest.link, family)}.`;
          review.warn("subnet-overlap", placeOf(subnet.link, family), message);
        }
        if (!widest || subnet.last > widest.last) widest = subnet;
      }
    }
  }
}

/** What ties a VRF to others. Automatic targets go by their pool, since a document that is judged alone draws none. */
function tiesOf({ node, profile, base, rdChoice, importTargets, exportTargets }: L3Instance): string[] {
  if (rdChoice?.value["no-rd"]) return [`${node} ${profile}`];
  const automatic = base?.value["wirebook-allocation:rt-auto"];
  const pool = automatic && `pool ${automatic["rt-pool-name"] ?? "default-route-target"}`;
  const ties = distinct([pool, ...importTargets, ...exportTargets]);
  return ties.length > 0 ? ties : ["no targets"];
}

/** A service may hold several VPNs. Those VRFs are one that route targets join, directly or through others. */
function vpnsOf(links: Link[]): Link[][] {
  const joined = new Map<string, string>();
  const rootOf = (tie: string): string => {
    let root = tie;
    for (let next = joined.get(root); next !== undefined; next = joined.get(root)) {
      // Skipping a step keeps the chains short.
      joined.set(root, joined.get(next) ?? next);
      root = next;
    }
    return root;
  };
  const firstTies = new Map<L3Instance, string>();
  for (const instance of distinct(links.map((link) => link.instance))) {
    const [first = "", ...others] = tiesOf(instance);
    firstTies.set(instance, first);
    for (const other of others) if (rootOf(other) !== rootOf(first)) joined.set(rootOf(other), rootOf(first));
  }
  return [...Map.groupBy(links, ({ instance }) => rootOf(firstTies.get(instance) ?? "")).values()];
}

interface Use {
  link: Link;
  address: string;
  /** Undefined for the PE's address. */
  addressId?: string;
}

function usesOf(link: Link, family: Family): Use[] {
  const { "local-address": local, address: customers = [] } = link.ip[family] ?? {};
  return [
    ...(local === undefined ? [] : [{ link, address: local }]),
    ...customers.flatMap(({ "address-id": addressId, "customer-address": address }) =>
      address === undefined ? [] : [{ link, address, addressId }],
    ),
  ].filter(({ address }) => !isLinkLocal(address));
}

/** Two PEs with addresses of their own in one subnet, as under VRRP, see the same customer. */
function areOnOneLan(a: Link, b: Link, family: Family): boolean {
  const subnet = subnetOfLink(a.ip, family)?.text;
  const haveOwnAddresses = a.ip[family]?.["local-address"] !== b.ip[family]?.["local-address"];
  return subnet !== undefined && subnet === subnetOfLink(b.ip, family)?.text && haveOwnAddresses;
}

function mayRepeat(first: Use, again: Use, family: Family): boolean {
  const [a, b] = [first.link, again.link];
  const isOneNode = a.instance.node === b.instance.node;
  if (isOneNode && a.instance !== b.instance) return true;
  const isCustomers = first.addressId !== undefined;
  if (a === b || isCustomers !== (again.addressId !== undefined)) return false;
  if (areOneWire(a, b)) return true;
  return !isOneNode && (areRedundant(a, b) || (isCustomers && areOnOneLan(a, b, family)));
}

function leafOf({ link, addressId }: Use, family: Family): string {
  const own = link.access?.value["ip-connection"]?.[family];
  if (addressId === undefined) return own?.["local-address"] ? "/local-address" : "";
  return own?.address ? `${entryPath("/address", addressId)}/customer-address` : "";
}

/** Needs every node of the service. */
export function checkDuplicateAddresses(review: Review, links: Link[]): void {
  for (const vpn of vpnsOf(links)) {
    for (const family of FAMILIES) {
      const firsts = new Map<bigint | undefined, Use>();
      for (const use of vpn.flatMap((link) => usesOf(link, family))) {
        const value = addressValue(use.address);
        const first = firsts.get(value);
        if (!first) firsts.set(value, use);
        else if (!mayRepeat(first, use, family)) {
          const through = use.link.circuit ? `, on ${use.link.circuit.path},` : "";
          const message = `${use.address}${through} is also used at ${nameOf(first.link, family)}. Give one of the two another address.`;
          review.warn("duplicate-address", placeOf(use.link, family, leafOf(use, family)), message);
        }
      }
    }
  }
}

// The terms on which a partner orders.
import type { Order } from "../../schema/contracts/services.ts";
import type { Session } from "../auth/session.ts";
import { isSameCustomer } from "../customers.ts";
import type { WarningRule } from "../intents/rules.ts";
import { formatVlans } from "../inventory/vlan-ranges.ts";
import { parentInterface } from "../port-names.ts";
import { refuse } from "./faults.ts";
import { readPrefix } from "./links.ts";
import { nameOfPort, type PlacedSite, placeMember, type SitePort } from "./ports.ts";
import type { Terms } from "./terms.ts";
import { changedMember, isSame } from "./wanted.ts";

/** A link keeps the carrier's pools from giving out any of its addresses, so it may not be large. */
const MAX_LINK = { ipv4: 2n ** 8n, ipv6: 2n ** 64n };

/** What a site on a sub-interface can do to another's traffic without being a conflict. */
const DISTURBING: WarningRule[] = ["outer-vlan-shared", "sub-interface-shared"];

const denied = (member: string, message: string) => refuse("access-denied", member, message);

/** A sub-interface that is not listed itself would be a way round its port's VLANs. */
const isOpenTo = (customer: string, { name, listed }: SitePort): boolean =>
  listed?.name === name.trim() && listed.customers.some((one) => isSameCustomer(one, customer));

function requireAllowedVlan({ at, vlan, ports, stored, isPlacedAnew }: PlacedSite): void {
  if (vlan === "auto" || (!isPlacedAnew && isSame(vlan, stored?.shown.vlan))) return;
  const [outer] = [vlan].flat();
  for (const port of ports) {
    const ranges = port.listed?.vlans;
    if (ranges && !ranges.some(([first, last]) => typeof outer === "number" && outer >= first && outer <= last)) {
      const allowed = formatVlans(ranges).slice(0, 200);
      throw denied(`${at}/vlan`, `The VLANs of ${nameOfPort(port)} are ${allowed}. Choose one of them, or "auto".`);
    }
  }
}

function requireHarmlessRouting({ at, link, bgp, stored }: PlacedSite, asn: number): void {
  const subnet =
    link === "auto" || link.address === stored?.shown.address ? undefined : readPrefix(link.address ?? "")?.subnet;
  if (subnet && subnet.last - subnet.first >= MAX_LINK[subnet.family])
    throw denied(`${at}/address`, "A link is at most a /24, or a /64 in IPv6. List larger prefixes under routes.");
  if (bgp?.["peer-as"] === asn && !isSame(bgp, stored?.shown.bgp))
    throw denied(`${at}/bgp/peer-as`, "That is the carrier's AS. Give the customer's own.");
}

/** A site that stays as it is passes, wherever the carrier has put it. */
function admit(site: PlacedSite, customer: string, asn: number): void {
  if (site.stored && !changedMember(site)) return;
  if (site.ports.length === 0 || !site.ports.every((port) => isOpenTo(customer, port)))
    throw denied(site.at, "This is not on a port that you may order on. GET /v1/ports lists those.");
  const link = site.isPlacedAnew ? site.ports.find(({ listed }) => listed?.lag) : undefined;
  if (link)
    throw refuse(
      "in-use",
      placeMember(site),
      `${nameOfPort(link)} is a link of a LAG. Use the LAG, or another port.`,
      "lag-member-used",
    );
  requireAllowedVlan(site);
  requireHarmlessRouting(site, asn);
}

/** None for the carrier's own roles. */
export function termsOf({ customer, tenant }: Session, order?: Order): Terms {
  if (customer === undefined) return {};
  if (order?.customer !== undefined && !isSameCustomer(order.customer, customer))
    throw denied("/customer", "A partner orders for its own customer only. Leave this out.");
  return {
    isDiscreet: true,
    takesOnlyFree: true,
    resumesOnlyOwn: true,
    shareOf: customer,
    // Refusing a warning costs a round trip, so only an order that can draw it asks for that.
    refuses: order?.sites.some(({ port = "" }) => parentInterface(port.trim()) !== port.trim()) ? DISTURBING : [],
    admit: (site) => admit(site, customer, tenant.asn),
    complete: (given, stored) => ({
      ...given,
      customer: stored?.customer ?? customer,
      enabled: given.enabled ?? stored?.enabled,
    }),
  };
}

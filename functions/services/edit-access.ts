// Brings an access in line with its site. Only what differs from the stored site is touched.
import type { ServiceKind } from "../../schema/contracts/services.ts";
import { familyOf } from "../intents/addresses.ts";
import { type At, identityName, type L3Access } from "../intents/models.ts";
import { type AnyAccess, customerAddressOf, FAMILIES, type Family } from "../short-form/sites.ts";
import { badMember, beyondShortForm } from "./faults.ts";
import type { Link } from "./links.ts";
import { common, freeName, setMember } from "./members.ts";
import { isReaddressed, isSame, type WantedSite } from "./wanted.ts";

type Protocol = At<L3Access, ["routing-protocols", "routing-protocol"]>;

const PROTOCOLS = "routing-protocols/routing-protocol";
const protocolsOf = (access: AnyAccess): Protocol[] => access["routing-protocols"]?.["routing-protocol"] ?? [];

/** Tag types and tag operations stay while the kind of tagging does. */
function setVlan(access: AnyAccess, kind: ServiceKind, { vlan }: WantedSite): void {
  if (vlan === undefined || vlan === "auto") return;
  const type = vlan === "untagged" ? "untagged-int" : Array.isArray(vlan) ? "qinq" : "dot1q";
  const set = (path: string, value: unknown): void => setMember(access, `connection/encapsulation/${path}`, value);
  set(kind === "l2vpn" ? "encap-type" : "type", common(type));
  for (const other of ["dot1q", "qinq", "priority-tagged"]) if (other !== type) set(other, undefined);
  if (typeof vlan === "number") set("dot1q/cvlan-id", vlan);
  if (!Array.isArray(vlan)) return;
  set("qinq/svlan-id", vlan[0]);
  set("qinq/cvlan-id", vlan[1]);
}

function setBandwidth(access: AnyAccess, kind: ServiceKind, { at, bandwidth }: WantedSite): void {
  const cir = bandwidth?.toString();
  for (const direction of ["pe-to-ce", "ce-to-pe"] as const) {
    if (kind === "l3vpn") {
      setMember(access, `service/${direction}-bandwidth`, cir);
      continue;
    }
    const container = access.service?.[`svc-${direction}-bandwidth`] as Record<string, object[]> | undefined;
    const entries = (container?.[`${direction}-bandwidth`] ?? []) as { "bw-type": string; cir?: string }[];
    const ofType = (type: string) => entries.find((entry) => identityName(entry["bw-type"]) === type);
    if (ofType("bw-per-cos") && (cir === undefined || !ofType("bw-per-port")))
      throw beyondShortForm(`${at}/bandwidth`, "The site has a rate for each class of service.");
    const own = [ofType("bw-per-port"), ofType("bw-per-site")].filter((entry) => entry !== undefined);
    for (const entry of own) setMember(entry, "cir", cir);
    const kept = entries.filter((entry) => !own.includes(entry) || Object.keys(entry).length > 1);
    const added = own.length === 0 && cir ? [{ "bw-type": common("bw-per-port"), cir }] : [];
    setMember(access, `service/svc-${direction}-bandwidth/${direction}-bandwidth`, [...kept, ...added]);
  }
}

const hostOf = (address: string | undefined): string | undefined => address?.split("/")[0];

/** Sessions and routes that named an old address of the link name the new one. */
function followAddresses(access: AnyAccess, old: Link, link: Link): void {
  const [from, to] = [old["customer-address"], link["customer-address"] as string];
  for (const { bgp, static: routes } of protocolsOf(access)) {
    if (bgp?.neighbor?.some((one) => one === from)) {
      bgp.neighbor = [...new Set(bgp.neighbor.map((one) => (one === from ? to : one)))];
      if (identityName(bgp["address-family"]) === familyOf(from ?? ""))
        setMember(bgp, "address-family", common(familyOf(to)));
    }
    if (old.address && bgp?.["local-address"] === hostOf(old.address))
      setMember(bgp as object, "local-address", hostOf(link.address));
    for (const route of Object.values(routes?.["cascaded-lan-prefixes"] ?? {}).flat())
      if (route["next-hop"] === from) route["next-hop"] = to;
  }
}

function setLink(access: AnyAccess, { at, link, stored }: WantedSite): void {
  if (link === "auto" || link.address === undefined) return;
  const old: Link = stored?.shown ?? {};
  const [family, former] = [familyOf(link.address), familyOf(old.address ?? link.address)];
  if (family !== former && access["ip-connection"]?.[family])
    throw beyondShortForm(`${at}/address`, "The site has both an IPv4 and an IPv6 address.");
  if (family !== former) setMember(access, `ip-connection/${former}`, undefined);
  const now = access["ip-connection"]?.[family] ?? {};
  if ((identityName(now["address-allocation-type"]) ?? "static-address") !== "static-address")
    throw beyondShortForm(`${at}/address`, "The site's hosts get their addresses automatically.");
  const set = (path: string, value: unknown): void => setMember(access, `ip-connection/${family}/${path}`, value);
  set("local-address", hostOf(link.address));
  set("prefix-length", Number(link.address.split("/")[1]));
  set("address-allocation-type", "ietf-l3vpn-ntw:static-address");
  const entry = now.address?.find((one) => one["customer-address"] === old["customer-address"]);
  if (entry) entry["customer-address"] = link["customer-address"];
  else {
    set("primary-address", "1");
    set("address", [{ "address-id": "1", "customer-address": link["customer-address"] }]);
  }
  followAddresses(access, old, link);
}

function addProtocol(access: AnyAccess, name: "bgp" | "static"): Protocol {
  const protocols = protocolsOf(access);
  const taken = protocols.map(({ id }) => id);
  const protocol = { id: freeName(name, taken), type: common(`${name}-routing`) } as Protocol;
  setMember(access, PROTOCOLS, [...protocols, protocol]);
  return protocol;
}

const customerOf = (access: AnyAccess, family: Family): string | undefined =>
  customerAddressOf(access["ip-connection"]?.[family]);

function setBgp(access: AnyAccess, { at, bgp, stored }: WantedSite): void {
  const sessions = protocolsOf(access).filter(
    (one) => one.bgp?.["peer-as"] === stored?.shown.bgp?.["peer-as"] && one.bgp,
  );
  if (!bgp) {
    const others = protocolsOf(access).filter((one) => !one.bgp);
    setMember(access, PROTOCOLS, others);
    return;
  }
  for (const session of sessions) setMember(session, "bgp/peer-as", bgp["peer-as"]);
  if (sessions.length > 0) return;
  const family = FAMILIES.find((one) => customerOf(access, one));
  if (!family) throw badMember(`${at}/bgp`, "The site has no customer-address to peer with. Give it an address.");
  const session = { ...bgp, "address-family": common(family), neighbor: [customerOf(access, family)] };
  setMember(addProtocol(access, "bgp"), "bgp", session);
}

function setRoutes(access: AnyAccess, { at, routes, stored }: WantedSite, isReaddressed: boolean): void {
  const [wanted, had] = [new Set(routes), new Set(stored?.shown.routes)];
  const hadRoutes = protocolsOf(access).filter((protocol) => protocol.static);
  for (const family of FAMILIES) {
    const list = `static/cascaded-lan-prefixes/${family}-lan-prefixes`;
    const entriesOf = (protocol: Protocol) =>
      protocol.static?.["cascaded-lan-prefixes"]?.[`${family}-lan-prefixes`] ?? [];
    for (const protocol of hadRoutes) {
      const kept = entriesOf(protocol).filter(({ lan }) => wanted.has(lan));
      setMember(protocol, list, kept);
    }
    const [own, hop] = [routes.filter((route) => familyOf(route) === family), customerOf(access, family)];
    const added = own.filter((route) => !had.has(route));
    const lostLink = isReaddressed && familyOf(stored?.shown.address ?? "") === family;
    const [stray] = lostLink ? own : added;
    if (stray !== undefined && hop === undefined) {
      const message = `The site has no ${family === "ipv4" ? "IPv4" : "IPv6"} address to send ${stray} to. Give it one, or leave the route out.`;
      throw badMember(`${at}/routes/${routes.indexOf(stray)}`, message);
    }
    if (added.length === 0) continue;
    const protocol =
      protocolsOf(access).find(({ type }) => identityName(type) === "static-routing") ?? addProtocol(access, "static");
    setMember(protocol, list, [...entriesOf(protocol), ...added.map((lan) => ({ lan, "next-hop": hop }))]);
  }
  const left = protocolsOf(access).filter((one) => !hadRoutes.includes(one) || Object.keys(one).length > 2);
  setMember(access, PROTOCOLS, left);
}

export function editAccess(access: AnyAccess, kind: ServiceKind, site: WantedSite): void {
  const shown = site.stored?.shown;
  if (!isSame(site.vlan, shown?.vlan)) setVlan(access, kind, site);
  if (site.bandwidth !== shown?.bandwidth) setBandwidth(access, kind, site);
  if (kind === "l2vpn") return;
  if (isReaddressed(site)) setLink(access, site);
  if (!isSame(site.bgp, shown?.bgp)) setBgp(access, site);
  setRoutes(access, site, isReaddressed(site));
}

// The addresses and routes of a site of an IP VPN.
import type { OrderedSite, Site } from "../../schema/contracts/services.ts";
import { quote } from "../../yang/engine/data.ts";
import { ipv4Prefix, ipv6Prefix } from "../allocation/kinds/prefix.ts";
import { addressValue, familyOf, holds, type Subnet, subnetOf } from "../intents/addresses.ts";
import { distinct } from "../intents/models.ts";
import { badMember } from "./faults.ts";

export type Link = Pick<Site, "address" | "customer-address">;

const KINDS = { ipv4: ipv4Prefix, ipv6: ipv6Prefix };

const formatAddress = (family: Subnet["family"], ordinal: bigint): string =>
  KINDS[family].format({ ordinal, span: 1n }).replace(/\/\d+$/, "");

export function readPrefix(text: string): { address: bigint; subnet: Subnet } | undefined {
  const [, written = "", length] = /^([\da-f.:]+)\/(\d{1,3})$/i.exec(text.trim()) ?? [];
  const [family, address] = [familyOf(written), addressValue(written)];
  const subnet = Number(length) <= KINDS[family].bits ? subnetOf(family, written, Number(length)) : undefined;
  return subnet && address !== undefined ? { address, subnet } : undefined;
}

/** "This network", loopback, multicast and the reserved block (RFC 6890), and their like in IPv6 (RFC 4291). */
const UNUSABLE = ["0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/3", "::/96", "::ffff:0:0/96", "ff00::/8"];

const isUnusable = (family: Subnet["family"], address: bigint): boolean =>
  UNUSABLE.some((text) => {
    const block = readPrefix(text)?.subnet;
    return block?.family === family && holds(block, address);
  });

/** Both addresses of a /31 or a /127 are for hosts (RFC 3021, RFC 6164). */
const firstHost = ({ first, last }: Subnet): bigint => (last - first > 1n ? first + 1n : first);

const isHost = (subnet: Subnet, address: bigint): boolean =>
  holds(subnet, address) &&
  address >= firstHost(subnet) &&
  (address < subnet.last || subnet.family === "ipv6" || subnet.last - subnet.first === 1n);

/** By default the PE has the first address of the subnet, and the customer the first other one. */
export function linkOn(subnet: Subnet, pe = firstHost(subnet), customer?: bigint): Link {
  const [{ family, text }, first] = [subnet, firstHost(subnet)];
  return {
    address: formatAddress(family, pe) + text.slice(text.indexOf("/")),
    "customer-address": formatAddress(family, customer ?? (pe === first ? first + 1n : first)),
  };
}

/** `stored` is absent for a new site. */
export function wantedLink(at: string, site: OrderedSite, stored: Link | undefined): Link | "auto" {
  const isAuto = site.address?.trim().toLowerCase() === "auto";
  const text = (isAuto ? undefined : site.address) ?? stored?.address;
  const written = site["customer-address"];
  const isCustomerNew = written !== undefined && written !== stored?.["customer-address"];
  if (text === undefined) return isAuto || !stored ? "auto" : {};
  const kept = { address: stored?.address, "customer-address": stored?.["customer-address"] };
  if (text === stored?.address && !isCustomerNew) return kept;

  const { address = 0n, subnet } = readPrefix(text) ?? {};
  if (!subnet)
    throw badMember(
      `${at}/address`,
      `${quote(text)} is no address with a length. Write it as "192.0.2.1/30", or "auto".`,
    );
  if (text !== stored?.address && isUnusable(subnet.family, address))
    throw badMember(`${at}/address`, `${text} cannot be on a link. Use a unicast address, or "auto".`);
  if (subnet.first === subnet.last)
    throw badMember(`${at}/address`, `${text} leaves no address for the customer. Use a shorter length.`);
  if (!isHost(subnet, address))
    throw badMember(`${at}/address`, `${text} is no host's address. Use one such as ${linkOn(subnet).address}.`);
  // One that is sent back beside a new address stays only if it is still on the link.
  const other = (written ?? stored?.["customer-address"])?.trim() ?? "";
  const customer = familyOf(other) === subnet.family ? addressValue(other) : undefined;
  const fits = customer !== undefined && customer !== address && isHost(subnet, customer);
  if (isCustomerNew && !fits) {
    const message = `${quote(written)} is no other host of ${subnet.text}. Correct it, or leave it out.`;
    throw badMember(`${at}/customer-address`, message);
  }
  const link = linkOn(subnet, address, fits ? customer : undefined);
  return link.address === stored?.address && !isCustomerNew ? kept : link;
}

export function wantedRoutes(at: string, routes: string[] = [], stored: string[] = []): string[] {
  const known = new Set(stored);
  return distinct(
    routes.map((text, index) => {
      if (known.has(text)) return text;
      const { address, subnet } = readPrefix(text) ?? {};
      if (subnet && address === subnet.first) return subnet.text;
      const advice = subnet ? `Did you mean ${subnet.text}?` : 'Write it as "198.51.100.0/24".';
      throw badMember(`${at}/routes/${index}`, `${quote(text)} is no prefix. ${advice}`);
    }),
  );
}

// What an L2NM node inherits: service profile < active profile, and for RD and RT < bgp-auto-discovery.
import { firstRdChoice, OWN_RD, rdBaseOf, resolveRd, resolveTargets, type VpnInstance, withFirst } from "../bgp.ts";
import {
  type At,
  identityName,
  type L2Access,
  type L2Node,
  type L2Profile,
  type L2Service,
  type Placed,
  placed,
} from "../models.ts";

type ActiveProfile = At<L2Node, ["active-global-parameters-profiles", "global-parameters-profile"]>;

export interface L2Instance extends VpnInstance {
  base: Placed<L2Profile> | undefined;
  active: Placed<ActiveProfile> | undefined;
  localAsn: number | undefined;
  mtu: number | undefined;
  /** The node's own route targets replace the profile's. */
  hasOwnTargets: boolean;
}

export const isEvpn = (service: L2Service): boolean => service["vpn-type"]?.endsWith("-evpn") ?? false;

/** Within a service. */
export const PROFILES = "/global-parameters-profiles/global-parameters-profile";

export const profilesOf = ({ path, value }: Placed<L2Service>): Placed<L2Profile>[] =>
  placed(
    path + PROFILES,
    value["global-parameters-profiles"]?.["global-parameters-profile"],
    (profile) => profile["profile-id"],
  );

export const activesOf = ({ path, value }: Placed<L2Node>): Placed<ActiveProfile>[] =>
  placed(
    `${path}/active-global-parameters-profiles/global-parameters-profile`,
    withFirst(value, value["active-global-parameters-profiles"]?.["global-parameters-profile"]),
    (profile) => profile["profile-id"],
  );

export function instancesOf(
  profiles: Placed<L2Profile>[],
  { path, value: node }: Placed<L2Node>,
  tenantAsn: number,
  topology: string | undefined,
): L2Instance[] {
  const actives = activesOf({ path, value: node });
  const discovery = node["bgp-auto-discovery"];
  const hasOwnTargets = discovery?.["vpn-target"] !== undefined || discovery?.["auto-rt-enable"] === true;
  const role = identityName(node.role);
  return (actives.length > 0 ? actives : [undefined]).map((active) => {
    const profile = active?.value["profile-id"];
    const base = profiles.find(({ value }) => value["profile-id"] === profile);
    const localAsn = active?.value["local-autonomous-system"] ?? base?.value["local-autonomous-system"];
    const asn = localAsn ?? tenantAsn;
    const rdChoice = firstRdChoice({ path: `${path}/bgp-auto-discovery`, value: discovery }, base);
    const rdBase = rdBaseOf(node["router-id"], node["ne-id"], asn, node[OWN_RD]);
    const listed = (hasOwnTargets ? discovery : base?.value)?.["vpn-target"];
    const automatic = hasOwnTargets
      ? { "auto-assigned-rt": discovery?.["auto-route-target"] }
      : base?.value["wirebook-allocation:rt-auto"];
    const policies = discovery?.["vpn-policies"] ?? base?.value["vpn-policies"];
    const isAutomatic = hasOwnTargets ? discovery?.["auto-rt-enable"] : automatic;
    return {
      node: path,
      path: active?.path ?? path,
      profile,
      role,
      base,
      active,
      asn,
      localAsn,
      rdChoice,
      rdBase,
      hasOwnTargets,
      ...resolveTargets(listed ?? [], automatic, role, topology),
      rd: resolveRd(rdChoice?.value, rdBase, node[OWN_RD]),
      ownRdPath: `${path}/${OWN_RD}`,
      asksTargets: Boolean(isAutomatic || policies || listed?.some((target) => target["route-targets"])),
      hasPolicy: policies !== undefined,
      mtu: active?.value["svc-mtu"] ?? base?.value["svc-mtu"],
    };
  });
}

/** An access that names no profile is under the node's first. */
export const instanceOfAccess = (instances: L2Instance[], access: L2Access): L2Instance | undefined =>
  instances.find(({ profile }) => profile === access["active-vpn-node-profile"]) ?? instances[0];

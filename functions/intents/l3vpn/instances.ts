// What an L3NM node inherits: service profile < active profile (RFC 9182, 7.4).
import { networkSchema } from "../../../yang/models.ts";
import { L3_SERVICES } from "../../store/layout.ts";
import { isIpv4 } from "../addresses.ts";
import { firstRdChoice, OWN_RD, rdBaseOf, resolveRd, resolveTargets, type VpnInstance, withFirst } from "../bgp.ts";
import { type Layer, merged, omit } from "../inheritance.ts";
import {
  type At,
  distinct,
  identityName,
  type L3Access,
  type L3Node,
  type L3Profile,
  type L3Service,
  type Placed,
  placed,
} from "../models.ts";

export type ActiveProfile = At<L3Node, ["active-vpn-instance-profiles", "vpn-instance-profile"]>;
type Family = At<L3Profile, ["address-family"]>;

export interface L3Instance extends VpnInstance {
  base: Placed<L3Profile> | undefined;
  active: Placed<ActiveProfile> | undefined;
  routerId: string | undefined;
  /** Its address-family list, layer by layer. */
  familyLayers: Layer[];
}

/** Within a service. */
export const PROFILES = "/vpn-instance-profiles/vpn-instance-profile";
export const PROFILE = networkSchema.node(L3_SERVICES + PROFILES);

const isDualStack = (entry: { "address-family": string }): boolean =>
  identityName(entry["address-family"]) === "dual-stack";

export const profilesOf = ({ path, value }: Placed<L3Service>): Placed<L3Profile>[] =>
  placed(path + PROFILES, value["vpn-instance-profiles"]?.["vpn-instance-profile"], (profile) => profile["profile-id"]);

export const activesOf = ({ path, value }: Placed<L3Node>): Placed<ActiveProfile>[] =>
  placed(
    `${path}/active-vpn-instance-profiles/vpn-instance-profile`,
    withFirst(value, value["active-vpn-instance-profiles"]?.["vpn-instance-profile"]),
    (profile) => profile["profile-id"],
  );

/** A dual-stack value wins over an IPv4 or IPv6 one (RFC 9182, 7.1), so it is laid over them under their names. */
export function familyLayersOf(profiles: (Placed<{ "address-family"?: Family[] }> | undefined)[]): Layer[] {
  const levels = distinct(profiles).map(({ path, value }) => ({ path, families: value["address-family"] ?? [] }));
  const all = levels.flatMap(({ families }) => families);
  const names = distinct(all.filter((family) => !isDualStack(family)).map((family) => family["address-family"]));
  // Route targets would add up if they were merged, so dual-stack ones take the place of the others.
  const replacesTargets = all.some((family) => isDualStack(family) && family["vpn-targets"]?.["vpn-target"]);
  const kept = (family: Family): Family =>
    replacesTargets && !isDualStack(family)
      ? { ...family, "vpn-targets": omit(family["vpn-targets"], ["vpn-target"]) }
      : family;
  const renamed = (dual: Family): Family[] => names.map((name) => ({ ...dual, "address-family": name }));
  return [
    ...levels.map(({ path, families }) => ({ path, families: families.map(kept) })),
    ...levels.map(({ path, families }) => ({ path, families: families.filter(isDualStack).flatMap(renamed) })),
  ].flatMap(({ path, families }) => (families.length > 0 ? [{ path, value: { "address-family": families } }] : []));
}

export const familiesOf = (layers: Layer[]): Family[] => merged<L3Profile>(PROFILE, layers)["address-family"] ?? [];

/** A node's vpn-target replaces that of its id whole. Merged, the inherited targets would take the node's direction. */
function withoutOverridden(base: Placed<L3Profile>, active: ActiveProfile | undefined): Placed<L3Profile> {
  const overrides = active?.["address-family"];
  if (!overrides) return base;
  const families = base.value["address-family"]?.map((family) => {
    const override = overrides.find((other) => other["address-family"] === family["address-family"]);
    const ids = new Set(override?.["vpn-targets"]?.["vpn-target"]?.map(({ id }) => id));
    if (ids.size === 0) return family;
    const kept = (family["vpn-targets"]?.["vpn-target"] ?? []).filter(({ id }) => !ids.has(id));
    return { ...family, "vpn-targets": { ...family["vpn-targets"], "vpn-target": kept } };
  });
  return { ...base, value: { ...base.value, "address-family": families } };
}

/** That of the active profile, dual-stack first, wins over the node's. Only an IPv4 one can go into an RD. */
function routerIdOf(node: L3Node, active: ActiveProfile | undefined): string | undefined {
  const entries = (active?.["router-id"] ?? []).toSorted((a, b) => Number(isDualStack(b)) - Number(isDualStack(a)));
  const ids = distinct(entries.map((entry) => entry["router-id"]));
  return ids.find(isIpv4) ?? node["router-id"] ?? ids[0];
}

export function instancesOf(
  profiles: Placed<L3Profile>[],
  node: Placed<L3Node>,
  tenantAsn: number,
  topology: string | undefined,
): L3Instance[] {
  const actives = activesOf(node);
  return (actives.length > 0 ? actives : [undefined]).map((active) => {
    const profile = active?.value["profile-id"];
    const base = profiles.find(({ value }) => value["profile-id"] === profile);
    const asn = active?.value["local-as"] ?? node.value["local-as"] ?? base?.value["local-as"] ?? tenantAsn;
    const routerId = routerIdOf(node.value, active?.value);
    const rdChoice = firstRdChoice(active, base);
    const rdBase = rdBaseOf(routerId, node.value["ne-id"], asn, active?.value[OWN_RD]);
    const familyLayers = familyLayersOf([base && withoutOverridden(base, active?.value), active]);
    const families = familiesOf(familyLayers);
    const listed = families.flatMap((family) => family["vpn-targets"]?.["vpn-target"] ?? []);
    const hasPolicy = families.some((family) => family["vpn-targets"]?.["vpn-policies"]);
    const role = identityName(base?.value.role);
    const automatic = base?.value["wirebook-allocation:rt-auto"];
    return {
      node: node.path,
      path: (active ?? node).path,
      profile,
      role,
      base,
      active,
      asn,
      routerId,
      rdChoice,
      rdBase,
      familyLayers,
      hasPolicy,
      ...resolveTargets(listed, automatic, role, topology),
      rd: resolveRd(rdChoice?.value, rdBase, active?.value[OWN_RD]),
      ownRdPath: `${(active ?? node).path}/${OWN_RD}`,
      asksTargets: automatic !== undefined || hasPolicy || listed.some((target) => target["route-targets"]),
    };
  });
}

/** An access that names no profile is under the node's first. */
export const instanceOfAccess = (instances: L3Instance[], access: L3Access): L3Instance | undefined =>
  instances.find(({ profile }) => profile === access["vpn-instance-profile"]) ?? instances[0];

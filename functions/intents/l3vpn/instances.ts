// What an L3NM node inherits: service profile < active profile (RFC 9182, 7.4).
import { networkSchema } from "../../../yang/models.ts";
import { L3_SERVICES } from "../../store/layout.ts";
import { isIpv4 } from "../addresses.ts";
import { firstRdChoice, rdBaseOf, resolveRd, resolveTargets, type VpnInstance } from "../bgp.ts";
import { merged, pick } from "../inheritance.ts";
import {
  type At,
  identityName,
  type L3Access,
  type L3Node,
  type L3Profile,
  type L3Service,
  type Placed,
  placed,
} from "../models.ts";

export type ActiveProfile = At<L3Node, ["active-vpn-instance-profiles", "vpn-instance-profile"]>;
export type Family = At<L3Profile, ["address-family"]>;

export interface L3Instance extends VpnInstance {
  base: Placed<L3Profile> | undefined;
  active: Placed<ActiveProfile> | undefined;
  routerId: string | undefined;
  families: Family[];
}

const PROFILE = networkSchema.node(`${L3_SERVICES}/vpn-instance-profiles/vpn-instance-profile`);
const FAMILY = networkSchema.node(`${PROFILE.schemaPath}/address-family`);

export const isDualStack = (entry: { "address-family": string }): boolean =>
  identityName(entry["address-family"]) === "dual-stack";

export const profilesOf = ({ path, value }: Placed<L3Service>): Placed<L3Profile>[] =>
  placed(
    `${path}/vpn-instance-profiles/vpn-instance-profile`,
    value["vpn-instance-profiles"]?.["vpn-instance-profile"],
    (profile) => profile["profile-id"],
  );

export const activesOf = ({ path, value }: Placed<L3Node>): Placed<ActiveProfile>[] =>
  placed(
    `${path}/active-vpn-instance-profiles/vpn-instance-profile`,
    value["active-vpn-instance-profiles"]?.["vpn-instance-profile"],
    (profile) => profile["profile-id"],
  );

/** A dual-stack value wins over an IPv4 or IPv6 one (RFC 9182, 7.1). */
function familiesOf(base: L3Profile | undefined, active: ActiveProfile | undefined): Family[] {
  const layers = [base, active].map((profile) => ({ path: "", value: pick(profile, ["address-family"]) }));
  const families = merged<L3Profile>(PROFILE, layers)["address-family"] ?? [];
  const dual = families.find(isDualStack);
  if (!dual) return families;
  return families.map((family) => ({
    ...merged<Family>(
      FAMILY,
      [family, dual].map((value) => ({ path: "", value })),
    ),
    ...pick(dual, ["vpn-targets"]),
    "address-family": family["address-family"],
  }));
}

export function instancesOf(profiles: Placed<L3Profile>[], node: Placed<L3Node>, tenantAsn: number): L3Instance[] {
  const actives = activesOf(node);
  return (actives.length > 0 ? actives : [undefined]).map((active) => {
    const profile = active?.value["profile-id"];
    const base = profiles.find(({ value }) => value["profile-id"] === profile);
    const asn = active?.value["local-as"] ?? node.value["local-as"] ?? base?.value["local-as"] ?? tenantAsn;
    const routerIds = (active?.value["router-id"] ?? []).toSorted(
      (a, b) => Number(isDualStack(b)) - Number(isDualStack(a)),
    );
    const routerId = routerIds.map((entry) => entry["router-id"]).find(isIpv4) ?? node.value["router-id"];
    const rdChoice = firstRdChoice(active, base);
    const rdBase = rdBaseOf(routerId, node.value["ne-id"], asn);
    const families = familiesOf(base?.value, active?.value);
    const role = identityName(base?.value.role);
    const automatic = base?.value["wirebook-allocation:rt-auto"];
    return {
      ...{ node: node.path, profile, role, base, active, asn, routerId, rdChoice, rdBase, families },
      ...resolveTargets(
        families.flatMap((family) => family["vpn-targets"]?.["vpn-target"] ?? []),
        automatic,
        role,
      ),
      rd: resolveRd(rdChoice?.value, rdBase),
      asksTargets: automatic !== undefined || families.some((family) => family["vpn-targets"]),
    };
  });
}

/** An access that names no profile is under the node's first. */
export const instanceOfAccess = (instances: L3Instance[], access: L3Access): L3Instance | undefined =>
  instances.find(({ profile }) => profile === access["vpn-instance-profile"]) ?? instances[0];

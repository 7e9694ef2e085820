// A service's profiles and a node's VRFs, in whichever of the two models.
import type { Members } from "../../yang/engine/data.ts";
import { L2_SERVICES } from "../store/layout.ts";
import { FIRST_PROFILE, type VpnInstance } from "./bgp.ts";
import * as l2 from "./l2vpn/instances.ts";
import * as l3 from "./l3vpn/instances.ts";
import { entryPath, type L2Node, type L2Service, type L3Node, type L3Service, nodesOf, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

type Part = Placed<Members>;

const isL2 = (path: string): boolean => path.startsWith(L2_SERVICES);

export const profilePath = (service: string, id: string): string =>
  entryPath(service + (isL2(service) ? l2.PROFILES : l3.PROFILES), id);

export const serviceProfilesOf = (service: Part): Part[] =>
  isL2(service.path) ? l2.profilesOf(service as Placed<L2Service>) : l3.profilesOf(service as Placed<L3Service>);

export const activeProfilesOf = (node: Part): Part[] =>
  isL2(node.path) ? l2.activesOf(node as Placed<L2Node>) : l3.activesOf(node as Placed<L3Node>);

export function vrfsOf(service: Part, node: Part, tenantAsn: number): VpnInstance[] {
  const topology = (service.value as L2Service | L3Service)["vpn-service-topology"];
  return isL2(service.path)
    ? l2.instancesOf(l2.profilesOf(service as Placed<L2Service>), node as Placed<L2Node>, tenantAsn, topology)
    : l3.instancesOf(l3.profilesOf(service as Placed<L3Service>), node as Placed<L3Node>, tenantAsn, topology);
}

/** Of one node, before and after a write. A node with no active profile has one VRF all the same. */
export const isSameVrf = (names: Pick<Review, "formerPath">, before: VpnInstance, after: VpnInstance): boolean =>
  before.profile === undefined || after.profile === undefined || names.formerPath(after.path) === before.path;

/** A node's first profile gives its RD and route targets, so it stays the first however the list is ordered later. */
export function keepFirstProfiles<Service extends L2Service | L3Service>(
  review: Review,
  service: Placed<Service>,
): Placed<Service> {
  for (const node of nodesOf<L2Node | L3Node>(service)) {
    const actives = activeProfilesOf(node);
    if (actives.length < 2) continue;
    const at = `${node.path}/${FIRST_PROFILE}`;
    const named = (id: unknown): Part | undefined => actives.find(({ value }) => value["profile-id"] === id);
    const former = review.former(node.path);
    const was = former && activeProfilesOf(former)[0]?.path;
    const first = actives.find(({ path }) => review.formerPath(path) === was) ?? named(review.previous(at)?.value);
    if (first && first.path !== actives[0]?.path) review.assign(at, { value: String(first.value["profile-id"]) });
  }
  return review.withAssigned(service);
}

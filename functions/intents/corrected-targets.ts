// Release 0.1.0 kept the hubs of hub-spoke apart, and merged a node's vpn-target into the inherited one of its id.
// A service that it stored may now give its PEs other route targets, without having been written.
import { hubsReachEachOther, resolveTargets, type VpnTarget } from "./bgp.ts";
import type { Layer } from "./inheritance.ts";
import * as l2 from "./l2vpn/instances.ts";
import * as l3 from "./l3vpn/instances.ts";
import {
  type L2Node,
  type L2Profile,
  type L2Service,
  type L3Node,
  type L3Service,
  nodesOf,
  type Placed,
} from "./models.ts";

/** No ASN goes into a route target here. */
const ANY_ASN = 0;

const listedTargets = (listed: VpnTarget[] = []) => resolveTargets(listed, undefined, undefined, undefined);

function gainsHubTarget(
  topology: string | undefined,
  role: string | undefined,
  automatic: L2Profile["wirebook-allocation:rt-auto"],
  listed: VpnTarget[] | undefined,
): boolean {
  if (!automatic || role !== "hub-role" || !hubsReachEachOther(topology)) return false;
  return !listedTargets(listed).importTargets.includes(automatic["auto-assigned-rt"] ?? "");
}

function correctsL2vpn(service: Placed<L2Service>): boolean {
  const [topology, profiles] = [service.value["vpn-service-topology"], l2.profilesOf(service)];
  return nodesOf<L2Node>(service)
    .flatMap((node) => l2.instancesOf(profiles, node, ANY_ASN, topology))
    .some(
      ({ role, base, hasOwnTargets }) =>
        !hasOwnTargets &&
        gainsHubTarget(topology, role, base?.value["wirebook-allocation:rt-auto"], base?.value["vpn-target"]),
    );
}

const targetsByFamily = (layers: Layer[]): string =>
  JSON.stringify(
    l3.familiesOf(layers).map((family) => {
      const { importTargets, exportTargets } = listedTargets(family["vpn-targets"]?.["vpn-target"]);
      return [importTargets.sort(), exportTargets.sort()];
    }),
  );

function correctsL3vpn(service: Placed<L3Service>): boolean {
  const [topology, profiles] = [service.value["vpn-service-topology"], l3.profilesOf(service)];
  return nodesOf<L3Node>(service)
    .flatMap((node) => l3.instancesOf(profiles, node, ANY_ASN, topology))
    .some(({ role, base, active, familyLayers }) => {
      if (targetsByFamily(familyLayers) !== targetsByFamily(l3.familyLayersOf([base, active]))) return true;
      // The automatic target is for every family, so it is a gain if one family lacks it.
      const families = l3.familiesOf(familyLayers);
      return (families.length > 0 ? families : [undefined]).some((family) =>
        gainsHubTarget(
          topology,
          role,
          base?.value["wirebook-allocation:rt-auto"],
          family?.["vpn-targets"]?.["vpn-target"],
        ),
      );
    });
}

/** `service` has its automatic values and its nodes. Each node is judged alone, so they may come a page at a time. */
export const hasCorrectedTargets = (kind: "l2vpn" | "l3vpn", service: Placed<L2Service | L3Service>): boolean =>
  kind === "l2vpn" ? correctsL2vpn(service as Placed<L2Service>) : correctsL3vpn(service as Placed<L3Service>);

// The layers of an L2NM node: service profile < active profile < bgp-auto-discovery < access.
import { networkSchema } from "../../../yang/models.ts";
import { L2_SERVICES } from "../../store/layout.ts";
import { RD_MEMBERS } from "../bgp.ts";
import { type Layer, pick } from "../inheritance.ts";
import { type NodeLayers, profileLayer } from "../layers.ts";
import { accessesOf, type L2Access, type L2Node, type L2Profile, type L2Service, type Placed } from "../models.ts";
import { instanceOfAccess, instancesOf, profilesOf } from "./instances.ts";

const PROFILE = networkSchema.node(`${L2_SERVICES}/global-parameters-profiles/global-parameters-profile`);

/** An access's service/mtu is a profile's svc-mtu. */
const asParameters = ({ service }: L2Access): Partial<L2Profile> => ({
  ...(service?.mtu !== undefined && { "svc-mtu": service.mtu }),
  "mac-policies": pick(service?.["mac-policies"], ["mac-addr-limit", "mac-loop-prevention"]),
});

const asMembers = (profile: Partial<L2Profile> = {}): Partial<L2Access> => ({
  service: { ...(profile["svc-mtu"] !== undefined && { mtu: profile["svc-mtu"] }), ...pick(profile, ["mac-policies"]) },
});

export function l2NodeLayers(service: Placed<L2Service>, node: Placed<L2Node>, asn: number): NodeLayers {
  const instances = instancesOf(profilesOf(service), node, asn, service.value["vpn-service-topology"]);
  const discovery: Layer = {
    path: `${node.path}/bgp-auto-discovery`,
    value: pick(node.value["bgp-auto-discovery"], [...RD_MEMBERS, "vpn-target", "vpn-policies"]),
  };
  const layersOf = (instance = instances[0]): Layer[] => [
    ...profileLayer(instance?.base, instance?.hasOwnTargets ? ["vpn-target", "wirebook-allocation:rt-auto"] : []),
    ...profileLayer(instance?.active),
    discovery,
  ];
  return {
    profile: PROFILE,
    instances: instances.map((instance) => ({
      instance,
      routerId: node.value["router-id"],
      parameters: layersOf(instance),
    })),
    accesses: accessesOf<L2Access>(node).map((access) => {
      const layers = layersOf(instanceOfAccess(instances, access.value));
      return {
        access,
        parameters: [...layers, { path: access.path, value: asParameters(access.value) }],
        members: layers.map(({ path, value }) => ({ path, value: asMembers(value) })),
      };
    }),
  };
}

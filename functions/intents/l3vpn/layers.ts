// The layers of an L3NM node: service profile < the node's local-as < active profile < access.

import { type Layer, omit, pick } from "../inheritance.ts";
import { type NodeLayers, profileLayer } from "../layers.ts";
import { accessesOf, type L3Access, type L3Node, type L3Profile, type L3Service, type Placed } from "../models.ts";
import { instanceOfAccess, instancesOf, PROFILE, profilesOf } from "./instances.ts";

/** What the multicast of a profile and that of an access both have. */
function sharedMulticast(multicast: Partial<Record<"igmp" | "mld" | "pim", object>> | undefined): object {
  const protocols = Object.entries(pick(multicast, ["igmp", "mld", "pim"]));
  return Object.fromEntries(protocols.map(([name, value]) => [name, omit(value, ["status", "max-group-sources"])]));
}

const asParameters = ({ service }: L3Access): object => ({ multicast: sharedMulticast(service?.multicast) });

function asMembers({ multicast }: Partial<L3Profile> = {}): object {
  const shared = sharedMulticast(multicast);
  return Object.keys(shared).length > 0 ? { service: { multicast: shared } } : {};
}

export function l3NodeLayers(service: Placed<L3Service>, node: Placed<L3Node>, asn: number): NodeLayers {
  const instances = instancesOf(profilesOf(service), node, asn, service.value["vpn-service-topology"]);
  const layersOf = (instance = instances[0]): Layer[] => [
    ...profileLayer(instance?.base, ["address-family"]),
    { path: node.path, value: pick(node.value, ["local-as"]) },
    ...profileLayer(instance?.active, ["address-family"]),
    ...(instance?.familyLayers ?? []),
  ];
  return {
    profile: PROFILE,
    instances: instances.map((instance) => ({ instance, routerId: instance.routerId, parameters: layersOf(instance) })),
    accesses: accessesOf<L3Access>(node).map((access) => {
      const layers = layersOf(instanceOfAccess(instances, access.value));
      return {
        access,
        parameters: [...layers, { path: access.path, value: asParameters(access.value) }],
        members: layers.map(({ path, value }) => ({ path, value: asMembers(value) })),
      };
    }),
  };
}

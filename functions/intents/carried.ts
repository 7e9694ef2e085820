// What a PE must carry for one VPN node, after inheritance.
import type { CarriedService, Instance } from "../../schema/contracts/intents.ts";
import type { Members } from "../../yang/engine/data.ts";
import type { Instance as Place } from "../../yang/engine/instance.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { instanceAt } from "../../yang/engine/view.ts";
import { networkSchema } from "../../yang/models.ts";
import { assemble, L2_SERVICES, L3_SERVICES, placeOf, ROOT } from "../store/layout.ts";
import { RD_MEMBERS, type VpnInstance } from "./bgp.ts";
import { effective, type Layer, merged, omit, pick } from "./inheritance.ts";
import * as l2 from "./l2vpn/instances.ts";
import * as l3 from "./l3vpn/instances.ts";
import {
  accessesOf,
  type L2Access,
  type L2Node,
  type L2Service,
  type L3Access,
  type L3Node,
  type L3Service,
  type Placed,
} from "./models.ts";

const L2_PROFILE = networkSchema.node(`${L2_SERVICES}/global-parameters-profiles/global-parameters-profile`);
const L3_PROFILE = networkSchema.node(`${L3_SERVICES}/vpn-instance-profiles/vpn-instance-profile`);
const PROFILE_LISTS = [
  "global-parameters-profiles",
  "vpn-instance-profiles",
  "active-global-parameters-profiles",
  "active-vpn-instance-profiles",
];

/** One instance with the layers of its parameters, and for each access its own layers of parameters and of members. */
interface Inheritance {
  instance: VpnInstance;
  routerId: string | undefined;
  layers: Layer[];
  /** Where plain merging is not the whole story. */
  adjust?: (parameters: Members) => Members;
}

interface Heir {
  access: Placed<{ id: string }>;
  under: Inheritance | undefined;
  /** What the access sets of the profile's parameters. */
  overrides: object;
  /** A layer of the profile as members of the access. */
  asMembers: (parameters: Members) => object;
}

const unkeyed = (layer: Placed<object> | undefined, ...others: string[]): Layer[] =>
  layer ? [{ path: layer.path, value: omit(layer.value, ["profile-id", ...others]) }] : [];

function l2Inheritance(service: Placed<L2Service>, node: Placed<L2Node>, asn: number): [Inheritance[], Heir[]] {
  const instances = l2.instancesOf(l2.profilesOf(service), node, asn);
  const discovery = {
    path: `${node.path}/bgp-auto-discovery`,
    value: pick(node.value["bgp-auto-discovery"], [...RD_MEMBERS, "vpn-target", "vpn-policies"]),
  };
  const inheritances = instances.map((instance) => ({
    instance,
    routerId: node.value["router-id"],
    layers: [
      ...unkeyed(instance.base, ...(instance.hasOwnTargets ? ["vpn-target", "wirebook-allocation:rt-auto"] : [])),
      ...unkeyed(instance.active),
      discovery,
    ],
  }));
  const heirs = accessesOf<L2Access>(node).map((access): Heir => {
    const { mtu, "mac-policies": policies } = access.value.service ?? {};
    const limits = pick(policies, ["mac-addr-limit", "mac-loop-prevention"]);
    return {
      access,
      under: inheritances.find(({ instance }) => instance === l2.instanceOfAccess(instances, access.value)),
      overrides: { ...(mtu !== undefined && { "svc-mtu": mtu }), ...(policies && { "mac-policies": limits }) },
      asMembers: (parameters) => ({
        service: {
          ...("svc-mtu" in parameters && { mtu: parameters["svc-mtu"] }),
          ...pick(parameters, ["mac-policies"]),
        },
      }),
    };
  });
  return [inheritances, heirs];
}

function l3Inheritance(service: Placed<L3Service>, node: Placed<L3Node>, asn: number): [Inheritance[], Heir[]] {
  const instances = l3.instancesOf(l3.profilesOf(service), node, asn);
  const inheritances = instances.map((instance) => ({
    instance,
    routerId: instance.routerId,
    layers: [
      ...unkeyed(instance.base),
      { path: node.path, value: pick(node.value, ["local-as"]) },
      ...unkeyed(instance.active),
    ],
    adjust: (parameters: Members) =>
      instance.families.length > 0 ? { ...parameters, "address-family": instance.families as Members[] } : parameters,
  }));
  const heirs = accessesOf<L3Access>(node).map((access): Heir => {
    const own = access.value.service?.multicast;
    const shared = (multicast: unknown): Members =>
      Object.fromEntries(
        Object.entries(pick(multicast as Members | undefined, ["igmp", "mld", "pim"])).map(([name, value]) => [
          name,
          omit(value as Members, ["status", "max-group-sources"]),
        ]),
      );
    return {
      access,
      under: inheritances.find(({ instance }) => instance === l3.instanceOfAccess(instances, access.value)),
      overrides: own ? { multicast: shared(own) } : {},
      asMembers: (parameters) => (parameters.multicast ? { service: { multicast: shared(parameters.multicast) } } : {}),
    };
  });
  return [inheritances, heirs];
}

/** A dual-stack value that has won over an IPv4 or IPv6 one comes from where the dual-stack entry got it. */
function creditDualStack(origins: Record<string, string>): Record<string, string> {
  const entries = Object.entries(origins).map(([path, origin]) => [
    path,
    origins[path.replace(/^(address-family=[^/]*)ipv[46]\//, "$1dual-stack/")] ?? origin,
  ]);
  return Object.fromEntries(entries);
}

/** `service` is the service's own record. Both have their state merged in. */
export function carry(service: Placed<Members>, node: Placed<Members>, asn: number, sequence: number): CarriedService {
  const kind = service.path.startsWith(L2_SERVICES) ? "l2vpn" : "l3vpn";
  const [inheritances, heirs] =
    kind === "l2vpn"
      ? l2Inheritance(service as never, node as never, asn)
      : l3Inheritance(service as never, node as never, asn);
  const { steps, node: nodeSchema } = placeOf(node.path);
  const tree = assemble([
    { steps: steps.slice(0, 3), config: service.value },
    { steps, config: node.value },
  ]);
  const profile: Place = { node: kind === "l2vpn" ? L2_PROFILE : L3_PROFILE, value: {}, parent: undefined };
  const parametersOf = (under: Inheritance | undefined, ...more: Layer[]) => {
    const layers = [...(under?.layers ?? []), ...more];
    const set = merged(profile.node, layers);
    const { values, origins } = effective(profile, layers, under?.adjust?.(set) ?? set);
    return { parameters: values, origins: creditDualStack(origins) };
  };

  const instances = inheritances.map((inheritance): Instance => {
    const { profile: id, role, rd, importTargets, exportTargets } = inheritance.instance;
    const resolved = { rd: rd ?? null, "import-targets": importTargets, "export-targets": exportTargets };
    return {
      "profile-id": id ?? null,
      role: role ?? null,
      "router-id": inheritance.routerId ?? null,
      ...resolved,
      ...parametersOf(inheritance),
    };
  });
  const accesses = heirs.map(({ access, under, overrides, asMembers }) => {
    const place = instanceAt(ROOT, tree, [
      ...steps,
      ...parsePath(nodeSchema, access.path.slice(node.path.length)),
    ]) as Place;
    const inherited = (under?.layers ?? []).map(({ path, value }) => ({
      path,
      value: asMembers((value ?? {}) as Members),
    }));
    const { values, origins } = effective(place, [...inherited, access]);
    return {
      ...values,
      id: access.value.id,
      parameters: parametersOf(under, { path: access.path, value: overrides }).parameters,
      origins,
    };
  });
  return {
    kind,
    "vpn-id": service.value["vpn-id"] as string,
    "vpn-type": (service.value["vpn-type"] as string | undefined) ?? null,
    "vpn-node-id": node.value["vpn-node-id"] as string,
    "ne-id": (node.value["ne-id"] as string | undefined) ?? null,
    path: node.path,
    sequence,
    ...(instances[0] as Instance),
    ...(instances.length > 1 && { instances }),
    service: omit(service.value, PROFILE_LISTS),
    node: {
      ...omit(node.value, [...PROFILE_LISTS, "vpn-network-accesses"]),
      ...omit(node.value["vpn-network-accesses"] as Members | undefined, ["vpn-network-access"]),
    },
    accesses,
  };
}

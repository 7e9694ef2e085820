// What a PE must carry for one VPN node, after inheritance.
import type { CarriedService, Instance } from "../../schema/contracts/intents.ts";
import type { Members } from "../../yang/engine/data.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { instanceAt } from "../../yang/engine/view.ts";
import { assemble, type Piece, ROOT } from "../store/layout.ts";
import type { Heritage } from "./heritage.ts";
import { effective, omit } from "./inheritance.ts";
import { l2Heritage } from "./l2vpn/heritage.ts";
import { l3Heritage } from "./l3vpn/heritage.ts";
import type { L2Node, L2Service, L3Node, L3Service, Placed } from "./models.ts";

/** The default of both models. */
const DEFAULT_ROLE = "any-to-any-role";

const typed = <Value>({ path, config }: Piece): Placed<Value> => ({ path, value: config as Value });

function carryInstances({ profile, instances }: Heritage): Instance[] {
  return instances.map(({ instance, routerId, parameters }) => {
    const { values, origins } = effective({ node: profile }, parameters);
    return {
      "profile-id": instance.profile ?? null,
      role: instance.role ?? DEFAULT_ROLE,
      "router-id": routerId ?? null,
      rd: instance.rd ?? null,
      "import-targets": instance.importTargets,
      "export-targets": instance.exportTargets,
      parameters: values,
      origins,
    };
  });
}

function carryAccesses({ profile, accesses }: Heritage, service: Piece, node: Piece): CarriedService["accesses"] {
  // An access's defaults can depend on the service's type, so it is read in its place in the tree.
  const steps = [...node.steps, ...parsePath(node.node, "/vpn-network-accesses")];
  const parent = instanceAt(ROOT, assemble([service, node]), steps);
  const schema = parent?.node.children.get("vpn-network-access");
  if (!schema) return [];
  return accesses.map(({ access, parameters, members }) => {
    const { values, origins } = effective({ node: schema, parent }, [...members, access]);
    return { ...values, id: access.value.id, parameters: effective({ node: profile }, parameters).values, origins };
  });
}

/** `service` is the service's own record. Both have their state merged in. */
export function carry(service: Piece, node: Piece, asn: number, sequence: number): CarriedService {
  const kind = service.cut.name === "l2vpn" ? "l2vpn" : "l3vpn";
  const heritage =
    kind === "l2vpn"
      ? l2Heritage(typed<L2Service>(service), typed<L2Node>(node), asn)
      : l3Heritage(typed<L3Service>(service), typed<L3Node>(node), asn);
  const instances = carryInstances(heritage);
  const { "vpn-id": vpnId, "vpn-type": vpnType } = service.config as L2Service | L3Service;
  const { "vpn-node-id": nodeId, "ne-id": neId } = node.config as L2Node | L3Node;
  return {
    kind,
    "vpn-id": vpnId,
    "vpn-type": vpnType ?? null,
    "vpn-node-id": nodeId,
    "ne-id": neId ?? null,
    path: node.path,
    sequence,
    ...(instances[0] as Instance),
    ...(instances.length > 1 && { instances }),
    service: omit(service.config, ["global-parameters-profiles", "vpn-instance-profiles"]),
    node: {
      ...omit(node.config, [
        "active-global-parameters-profiles",
        "active-vpn-instance-profiles",
        "vpn-network-accesses",
      ]),
      ...omit(node.config["vpn-network-accesses"] as Members | undefined, ["vpn-network-access"]),
    },
    accesses: carryAccesses(heritage, service, node),
  };
}

// What a PE must carry for one VPN node, after inheritance.
import type { CarriedService, Instance } from "../../schema/contracts/intents.ts";
import type { Members } from "../../yang/engine/data.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { instanceAt } from "../../yang/engine/view.ts";
import { assemble, type ConfigRecord, ROOT } from "../store/layout.ts";
import type { Attachment } from "./attachment.ts";
import { tagsOf } from "./connection.ts";
import { effective, omit } from "./inheritance.ts";
import { l2NodeLayers } from "./l2vpn/layers.ts";
import { l3NodeLayers } from "./l3vpn/layers.ts";
import type { NodeLayers } from "./layers.ts";
import type { L2Node, L2Service, L3Node, L3Service, Placed } from "./models.ts";

/** The default of both models. */
const DEFAULT_ROLE = "any-to-any-role";

const typed = <Value>({ path, config }: ConfigRecord): Placed<Value> => ({ path, value: config as Value });

function carryInstances({ profile, instances }: NodeLayers): Instance[] {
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

function carryAccesses(
  { profile, accesses }: NodeLayers,
  service: ConfigRecord,
  node: ConfigRecord,
  attachments: Attachment[],
): CarriedService["accesses"] {
  const byId = new Map(attachments.map((one) => [one.access?.id, one]));
  // An access's defaults can depend on the service's type, so it is read in its place in the tree.
  const steps = [...node.steps, ...parsePath(node.node, "/vpn-network-accesses")];
  const parent = instanceAt(ROOT, assemble([service, node]), steps);
  const schema = parent?.node.children.get("vpn-network-access");
  if (!schema) return [];
  return accesses.map(({ access, parameters, members }) => {
    const { values, origins } = effective({ node: schema, parent }, [...members, access]);
    const { ports, encapsulation, circuit } = byId.get(access.value.id) ?? {};
    const attachment = {
      port: ports?.[0]?.name ?? null,
      tags: tagsOf(encapsulation) ?? null,
      circuit: circuit?.path ?? null,
    };
    return {
      ...values,
      id: access.value.id,
      attachment,
      parameters: effective({ node: profile }, parameters).values,
      origins,
    };
  });
}

/** `service` is the service's own record. Both have their state merged in. */
export function carry(
  service: ConfigRecord,
  node: ConfigRecord,
  { neId, attachments }: { neId: string | undefined; attachments: Attachment[] },
  asn: number,
  sequence: number,
): CarriedService {
  const kind = service.cut.name === "l2vpn" ? "l2vpn" : "l3vpn";
  const nodeLayers =
    kind === "l2vpn"
      ? l2NodeLayers(typed<L2Service>(service), typed<L2Node>(node), asn)
      : l3NodeLayers(typed<L3Service>(service), typed<L3Node>(node), asn);
  const instances = carryInstances(nodeLayers);
  const { "vpn-id": vpnId, "vpn-type": vpnType } = service.config as L2Service | L3Service;
  const { "vpn-node-id": nodeId } = node.config as L2Node | L3Node;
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
    accesses: carryAccesses(nodeLayers, service, node, attachments),
  };
}

// A service's records in the short form. It is pure, so it serves for the present and for any past event.
import type { ServiceKind, ServiceType, ShortForm } from "../../schema/contracts/services.ts";
import { isHubAndSpoke } from "../intents/bgp.ts";
import { profilesOf } from "../intents/l2vpn/instances.ts";
import { identityName } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { PROTOCOLS, snoopingMember } from "../intents/snooping/protocols.ts";
import { assemble, type ConfigRecord, isService } from "../store/layout.ts";
import { isComplete } from "./complete.ts";
import { type AnyService, agreed, type StoredSite, sitesOf } from "./sites.ts";

export interface Reading {
  form: ShortForm;
  /** The whole intent. */
  service: AnyService;
  /** In the order of the form's. */
  sites: StoredSite[];
}

/** VXLAN has no type for a line, so an order marks an E-LAN by its topology. store/intents.ts searches by the same rule. */
function typeOf(kind: ServiceKind, service: AnyService, sites: number): ServiceType {
  if (kind === "l3vpn") return "ip-vpn";
  const [type = "", topology] = [identityName(service["vpn-type"]), service["vpn-service-topology"]];
  if (type.startsWith("vpws")) return "e-line";
  if (isHubAndSpoke(topology)) return "e-tree";
  return type === "vxlan-evpn" && topology === undefined && sites === 2 ? "e-line" : "e-lan";
}

/**
 * `records` are the service's own and its nodes', in their order, with assigned values merged (`withAssigned`).
 * A site has a status if they have theirs too (`withReports`). `asn` is the tenant's.
 */
export function readService(reader: RecordReader, records: ConfigRecord[], asn: number): Reading {
  const head = records.find(isService);
  if (!head) throw new Error("The records hold no service.");
  const [kind, path] = [head.cut.kind as ServiceKind, head.path];
  const service = assemble(records, head.steps.length) as AnyService;
  const sites = sitesOf(reader, kind, { path, value: service }, asn);
  const mtus =
    sites.length > 0
      ? sites.flatMap(({ accesses }) => accesses.map((access) => access.mtu))
      : profilesOf({ path, value: service }).map(({ value }) => value["svc-mtu"]);
  const mtu = agreed(mtus);
  const [vni, vniAuto] = [service["wirebook-allocation:vni"], service["wirebook-allocation:vni-auto"]];
  const isVxlan = identityName(service["vpn-type"]) === "vxlan-evpn" || (vni ?? vniAuto) !== undefined;
  const snooping = PROTOCOLS.filter((protocol) => service[snoopingMember(protocol)]?.enabled);
  const form: ShortForm = {
    id: service["vpn-id"],
    kind,
    path,
    type: typeOf(kind, service, sites.length),
    transport: isVxlan ? "vxlan" : "mpls",
    customer: service["customer-name"],
    name: service["vpn-name"],
    mtu,
    enabled: identityName(service.status?.["admin-status"]?.status) !== "admin-down",
    ...Object.fromEntries(snooping.map((protocol) => [`${protocol}-snooping`, true])),
    evi: service["wirebook-allocation:evi"] ?? service["wirebook-allocation:evi-auto"]?.["auto-assigned-evi"],
    vni: vni ?? vniAuto?.["auto-assigned-vni"],
    sites: sites.map(({ shown }) => shown),
    complete: isComplete(head.node, service, sites, { mtu }),
  };
  return { form, service, sites };
}

export const shortFormOf = (reader: RecordReader, records: ConfigRecord[], asn: number): ShortForm =>
  readService(reader, records, asn).form;

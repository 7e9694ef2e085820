// What a node's accesses and pseudowires are called in the device models.
import { outerVlan } from "../connection.ts";
import type { L2Access, L2Node } from "../models.ts";

/** The draft's module, which qualifies its members. */
export const L2VPN = "ietf-igmp-mld-snooping-l2vpn";

export interface Wire {
  "peer-addr": string;
  "vc-id": string;
}

export const accessesOn = (node: L2Node): L2Access[] => node["vpn-network-accesses"]?.["vpn-network-access"] ?? [];
export const wiresOn = (node: L2Node): Wire[] => node["signaling-option"]?.["ldp-or-l2tp"]?.["pw-peer-list"] ?? [];

export const pseudowireName = (wire: Wire): string => `${wire["peer-addr"]}:${wire["vc-id"]}`;

/** Its termination point, else its port with its tags as a sub-interface, else its id. */
export function interfaceName({ id, "interface-id": port, connection }: L2Access): string {
  const tags = [outerVlan(connection?.encapsulation), connection?.encapsulation?.qinq?.["cvlan-id"]].filter(
    (tag) => tag !== undefined,
  );
  return connection?.["l2-termination-point"] ?? (port === undefined ? id : [port, ...tags].join("."));
}

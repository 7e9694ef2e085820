// What a node's accesses and pseudowires are called in the device models.
import { parentInterface } from "../../port-names.ts";
import { type Attachment, attachmentsOf } from "../attachment.ts";
import { type Encapsulation, outerVlan } from "../connection.ts";
import { distinct, type L2Access, type L2Node, type Placed } from "../models.ts";
import type { RecordReader } from "../review.ts";

/** The draft's module, which qualifies its members. */
export const L2VPN = "ietf-igmp-mld-snooping-l2vpn";

export interface Wire {
  "peer-addr": string;
  "vc-id": string;
}

export const wiresOn = (node: L2Node): Wire[] => node["signaling-option"]?.["ldp-or-l2tp"]?.["pw-peer-list"] ?? [];

export const pseudowireName = (wire: Wire): string => `${wire["peer-addr"]}:${wire["vc-id"]}`;

export interface DeviceInterface {
  /** Of the access, or the name of a circuit that the node lists and no access uses. */
  id: string;
  name: string;
  /** Its name in storage format 1, which learned state and controllers may still have. */
  formerName: string | undefined;
  isTagged: boolean;
}

const withTags = (port: string, encapsulation: Encapsulation | undefined): string =>
  [port, outerVlan(encapsulation), encapsulation?.qinq?.["cvlan-id"]].filter((part) => part !== undefined).join(".");

/** The sub-interface that it names, else its port or LAG with its tags. Undefined while its port is unknown. */
export function interfaceName({ access, ports, memberLinks, encapsulation, circuit }: Attachment): string | undefined {
  const names = ports.map(({ name }) => name);
  const port = names.find((name) => !memberLinks.some((link) => link.name === name)) ?? names[0];
  if (port === undefined) return undefined;
  const unit = access?.connection?.["l2-termination-point"]?.trim();
  if (unit && !names.includes(unit)) return /^\d+$/.test(unit) ? `${parentInterface(port)}.${unit}` : unit;
  if (parentInterface(port) !== port) return port;
  const others = distinct([...names, circuit?.value["l2-connection"]?.["l2-termination-point"]?.trim()]);
  return others.find((name) => name !== port && parentInterface(name) === port) ?? withTags(port, encapsulation);
}

const formerName = ({ id, "interface-id": port, connection }: L2Access): string =>
  connection?.["l2-termination-point"] ?? (port === undefined ? id : withTags(port, connection?.encapsulation));

/** An access whose port is unknown goes by its id, since static entries need a name for it. */
export const interfacesOf = (reader: RecordReader, node: Placed<L2Node>): DeviceInterface[] =>
  attachmentsOf(reader, node).flatMap((attachment) => {
    const { access, circuit, encapsulation } = attachment;
    const [id, name] = [access?.id ?? circuit?.value.name, interfaceName(attachment) ?? access?.id];
    if (id === undefined || name === undefined) return [];
    return [{ id, name, formerName: access && formerName(access), isTagged: outerVlan(encapsulation) !== undefined }];
  });

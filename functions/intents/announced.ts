// The identifiers that a record puts on routers, by what they belong to, and which of them Wirebook has worked out.
import type { Members } from "../../yang/engine/data.ts";
import type { ConfigRecord } from "../store/layout.ts";
import { type Assigned, withLeaves } from "../store/stored-record.ts";
import { isAutomatic, isSuffixed, type VpnInstance } from "./bgp.ts";
import {
  accessesOf,
  distinct,
  type L2Access,
  type L2Profile,
  type L2Service,
  type Placed,
  type Segment,
} from "./models.ts";
import { serviceProfilesOf, vrfsOf } from "./vrfs.ts";

export type AssignedRecord = ConfigRecord & { assigned: Assigned };

type Value = string | number | undefined;

export interface Identifier {
  /** Such as "RD". One holder has one of each name. */
  name: string;
  values: string[];
  /** Those of the values that nobody has written. */
  automatic: string[];
}

/** A segment, a service, a profile, a VRF or an access. */
export interface Holder {
  path: string;
  identifiers: Identifier[];
  vrf?: VpnInstance;
}

const texts = (values: Value[]): string[] => distinct(values).map(String);

const either = (name: string, given: Value, automatic: Value): Identifier => ({
  name,
  values: texts([given ?? automatic]),
  automatic: texts([automatic]),
});

export const withValues = (record: AssignedRecord): Placed<Members> => ({
  path: record.path,
  value: withLeaves(record, record.assigned),
});

export function holderOfSegment({ path, value }: Placed<Segment>): Holder {
  const automatic = value["esi-auto"]?.["auto-ethernet-segment-identifier"];
  return { path, identifiers: [either("ESI", value["ethernet-segment-identifier"], automatic)] };
}

export const holderOfService = ({ path, value }: Placed<L2Service>): Holder => ({
  path,
  identifiers: [
    either("EVI", value["wirebook-allocation:evi"], value["wirebook-allocation:evi-auto"]?.["auto-assigned-evi"]),
    either("VNI", value["wirebook-allocation:vni"], value["wirebook-allocation:vni-auto"]?.["auto-assigned-vni"]),
  ],
});

export const holdersOfProfiles = (service: Placed<Members>): Holder[] =>
  (serviceProfilesOf(service) as Placed<L2Profile>[]).map(({ path, value }) => {
    const targets = texts(automaticTargetsOf(value));
    return {
      path,
      identifiers: [
        either("RD", value.rd, value["rd-auto"]?.["auto-assigned-rd"]),
        either("RD suffix", value["rd-suffix"], value["rd-auto-suffix"]?.["auto-assigned-rd-suffix"]),
        { name: "route target", values: [...targets, ...listedTargetsIn(value)], automatic: targets },
      ],
    };
  });

function automaticTargetsOf({ "wirebook-allocation:rt-auto": auto }: L2Profile): Value[] {
  return [auto?.["auto-assigned-rt"], auto?.["auto-assigned-spoke-rt"]];
}

/** The two models list them at different depths. */
const listedTargetsIn = (tree: unknown): string[] =>
  typeof tree === "object" && tree !== null
    ? Object.entries(tree).flatMap(([member, value]) => (member === "route-target" ? [value] : listedTargetsIn(value)))
    : [];

function holderOfVrf(vrf: VpnInstance): Holder {
  const { path, rd, rdChoice, importTargets, exportTargets, automaticTargets } = vrf;
  const isWorkedOut = isAutomatic(rdChoice?.value) || isSuffixed(rdChoice?.value);
  const targets = (name: string, values: string[]): Identifier => ({
    name,
    values,
    automatic: values.filter((value) => automaticTargets.includes(value)),
  });
  const identifiers = [
    either("RD", rd, isWorkedOut ? rd : undefined),
    targets("import route target", importTargets),
    targets("export route target", exportTargets),
  ];
  return { path, vrf, identifiers };
}

function holderOfAccess({ path, value: { "vpws-service-instance": vsi = {} } }: Placed<L2Access>): Holder {
  const identifiers = [
    either("local VSI", vsi["local-vpws-service-instance"], vsi["local-vsi-auto"]?.["auto-local-vsi"]),
    either("remote VSI", vsi["remote-vpws-service-instance"], vsi["remote-vsi-auto"]?.["auto-remote-vsi"]),
  ];
  return { path, identifiers };
}

/** Both records have their automatic values. */
export const holdersOfNode = (service: Placed<Members>, node: Placed<Members>, tenantAsn: number): Holder[] => [
  ...vrfsOf(service, node, tenantAsn).map(holderOfVrf),
  ...accessesOf<L2Access>(node).map(holderOfAccess),
];

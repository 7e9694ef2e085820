// The ports that a site is on, with what the inventory says about them.
import { quote } from "../../yang/engine/data.ts";
import { entryPath, type Segment } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import type { VlanRange } from "../inventory/vlan-ranges.ts";
import { type Pe, type Port, plainName, portScope } from "../pe-names.ts";
import { parentInterface } from "../port-names.ts";
import { SEGMENTS } from "../store/layout.ts";
import { type OrderedPortRow, selectOrderedPorts } from "../store/orders.ts";
import { badMember } from "./faults.ts";
import type { WantedSite } from "./wanted.ts";

/** As it was written. */
export interface WrittenPort {
  element: string;
  name: string;
}

export interface SitePort extends WrittenPort {
  pe: Pe;
  routerId: string | undefined;
  /** Whether the inventory lists any port of its PE. */
  hasPorts: boolean;
  /** Absent if the inventory lists neither it nor, for a sub-interface, its port. */
  listed: { name: string; vlans: VlanRange[] | undefined; customers: string[]; lag: string | null } | undefined;
}

export type PlacedSite = WantedSite & { ports: SitePort[] };

export const segmentPath = (name: string): string => entryPath(SEGMENTS, name);

/** A site that stays keeps its accesses, even if its segment has other members by now. */
export function writtenPortsOf(reader: RecordReader, site: WantedSite): WrittenPort[] {
  const { element = "", port = "", segment, stored, isPlacedAnew } = site;
  if (stored && !isPlacedAnew)
    return stored.accesses.flatMap((one) =>
      one.element && one.port ? [{ element: one.element, name: one.port }] : [],
    );
  if (segment === undefined) return [{ element, name: port }];
  const members = reader.record<Segment>(segmentPath(segment))?.member ?? [];
  return members.map((member) => ({ element: member["ne-id"], name: member["interface-id"] }));
}

/** A sub-interface is judged as its port, unless it is listed itself. */
export const lookupsOf = ({ element, name }: WrittenPort): Port[] =>
  [...new Set([name.trim(), parentInterface(name.trim())])].map((one) => ({ element: plainName(element), name: one }));

/** The inventory's rows for the ports that have been asked about. */
export class PortFacts {
  private readonly asked: Set<string>;
  private readonly rows = new Map<string, OrderedPortRow>();

  constructor(asked: Port[], rows: OrderedPortRow[]) {
    this.asked = new Set(asked.map(portScope));
    this.learn(rows);
  }

  learn(rows: OrderedPortRow[]): void {
    for (const row of rows) {
      const scope = portScope({ element: row.element, name: row.port });
      this.rows.set(scope, row);
      this.asked.add(scope);
    }
  }

  /** The queries for those that have not been asked about. */
  ask(tenant: string, ports: WrittenPort[]) {
    const lacking = ports.flatMap(lookupsOf).filter((port) => !this.asked.has(portScope(port)));
    for (const port of lacking) this.asked.add(portScope(port));
    return selectOrderedPorts(tenant, lacking);
  }

  of(reader: RecordReader, port: WrittenPort): SitePort {
    const rows = lookupsOf(port).flatMap((one) => this.rows.get(portScope(one)) ?? []);
    const row = rows.find(({ name }) => name !== null);
    return {
      ...port,
      pe: reader.pe(port.element),
      routerId: rows[0]?.routerId ? plainName(rows[0].routerId) : undefined,
      hasPorts: Boolean(rows[0]?.hasPorts),
      listed: row && {
        name: row.port,
        vlans: row.vlans ? JSON.parse(row.vlans) : undefined,
        customers: JSON.parse(row.customers ?? "[]"),
        lag: row.lag,
      },
    };
  }
}

export const nameOfPort = ({ element, name }: WrittenPort): string => `${name} on ${element}`;

export const placeMember = ({ at, segment }: WantedSite): string =>
  `${at}/${segment === undefined ? "port" : "segment"}`;

export function requirePorts(reader: RecordReader, site: PlacedSite): void {
  const { segment, ports, isPlacedAnew } = site;
  if (!isPlacedAnew) return;
  if (segment !== undefined && ports.length === 0) {
    const message = reader.record(segmentPath(segment))
      ? `The segment ${quote(segment)} lists no ports to attach to.`
      : `There is no segment ${quote(segment)}.`;
    throw badMember(placeMember(site), message);
  }
  const unknown = ports.find(({ hasPorts, listed }) => hasPorts && !listed);
  if (unknown)
    throw badMember(
      placeMember(site),
      `${unknown.element} has no port ${quote(unknown.name)}. GET /v1/ports lists them.`,
    );
}

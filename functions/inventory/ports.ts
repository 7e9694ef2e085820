// The ports of the inventory, each with its services and what is still free on it.
import type { List } from "../../schema/contracts/common.ts";
import { LISTED_SERVICES, type Port, type PortQuery, type PortService } from "../../schema/contracts/inventory.ts";
import { quote } from "../../yang/engine/data.ts";
import { completeSearches, FreeValueSearch } from "../allocation/free-values.ts";
import { portSpacesOf, respellReservations } from "../allocation/port-spaces.ts";
import { releaseExpired } from "../allocation/release.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { customerKey, listsCustomer } from "../customers.ts";
import { readOldSpellings } from "../elements/names.ts";
import type { Pe } from "../pe-names.ts";
import { notFound } from "../refusal.ts";
import { listPortRows, type PortRow } from "../store/inventory.ts";
import { readPes, selectPortFacts } from "../store/pe-lookup.ts";
import { type ServiceOnPort, usesOfPorts } from "./port-services.ts";
import { ALL_VLANS, formatVlans, type VlanRange, vlansWithin } from "./vlan-ranges.ts";

/** A port's answer can take 100 KB. */
const MAX_PAGE_PORTS = 200;
/** A page takes on no further PE after so many queries. */
const MAX_PAGE_TRIPS = 200;
/** Each of a port's spaces can have 2,047 runs, so ports are searched in groups. */
const SPACES_AT_ONCE = 200;

interface Usage {
  /** By path: the first, and at least one more if there is any. */
  services: Map<string, PortService>;
  vlans: Set<number>;
  /** By one service, or by a LAG, which then has the VLANs and the bandwidth. */
  isTaken: boolean;
}

async function readUsage(pages: AsyncIterable<ServiceOnPort[]>, rows: PortRow[]): Promise<Map<string, Usage>> {
  const usage = new Map(
    rows.map(({ name, lag }): [string, Usage] => [
      name,
      { services: new Map(), vlans: new Set(), isTaken: lag !== null },
    ]),
  );
  const members = Map.groupBy(rows, ({ lag }) => lag);
  for await (const uses of pages) {
    for (const { port, service, vlan, isWhole } of uses) {
      const own = usage.get(port);
      if (own && isWhole) own.isTaken = true;
      if (vlan !== undefined) own?.vlans.add(vlan);
      for (const name of [port, ...(members.get(port) ?? []).map((member) => member.name)]) {
        const services = usage.get(name)?.services;
        if (service && services && services.size <= LISTED_SERVICES) services.set(service.path, service);
      }
    }
  }
  return usage;
}

const allowedOn = ({ vlans }: PortRow): VlanRange[] => (vlans === null ? [ALL_VLANS] : JSON.parse(vlans));

/** For each port, the VLANs that a draw could give. */
async function readUnclaimed({ store }: Session, pe: Pe, rows: PortRow[]): Promise<VlanRange[][]> {
  const unclaimed: VlanRange[][] = [];
  const step = Math.ceil(SPACES_AT_ONCE / portSpacesOf(pe, "").length);
  const intervals: [bigint, bigint][] = [[BigInt(ALL_VLANS[0]), BigInt(ALL_VLANS[1] + 1)]];
  for (let start = 0; start < rows.length; start += step) {
    const searches = rows
      .slice(start, start + step)
      .map(({ name }) => new FreeValueSearch({ kind: "vlan", span: 1n, intervals }, portSpacesOf(pe, name)));
    await completeSearches(store, searches);
    for (const { free } of searches) unclaimed.push(free.map(([from, to]) => [Number(from), Number(to) - 1]));
  }
  return unclaimed;
}

async function showPorts(session: Session, pe: Pe, rows: PortRow[], oldSpellings: string[]): Promise<Port[]> {
  const { db, tenant } = session.store;
  const asked = rows.map(({ pe: element, name }) => ({ element, name }));
  const loads = new Map((await db.all(selectPortFacts(tenant, asked))).map((facts) => [facts.index, facts]));
  const usage = await readUsage(usesOfPorts(session, pe, oldSpellings), rows);
  const unclaimed = await readUnclaimed(session, pe, rows);
  return rows.map((row, index) => {
    const { services, vlans, isTaken } = usage.get(row.name) as Usage;
    const { toCe = 0, toPe = 0 } = loads.get(index) ?? {};
    return {
      element: row.pe,
      name: row.name,
      speed: row.speed,
      mtu: row.mtu,
      lag: row.lag,
      vlans: formatVlans(allowedOn(row)),
      customers: session.customer === undefined ? JSON.parse(row.customers ?? "[]") : [session.customer],
      services: [...services.values()].sort((a, b) => (a.path < b.path ? -1 : 1)).slice(0, LISTED_SERVICES),
      "more-services": services.size > LISTED_SERVICES,
      // A sub-interface has its claims under its own name, but its VLAN is taken on the port.
      "free-vlans": isTaken ? "" : formatVlans(vlansWithin(allowedOn(row), unclaimed[index] ?? [], vlans)),
      "free-bandwidth": row.speed === null ? null : isTaken ? 0 : Math.max(0, row.speed - Math.max(toCe, toPe)),
    };
  });
}

/** A partner is not told whether the PE exists. */
async function inventoryNameOf({ store, customer }: Session, element: string): Promise<string> {
  const { names, isInInventory } = (await readPes(store, [element]))(element);
  if (!isInInventory && customer === undefined) throw notFound(`The PE ${quote(element)}`);
  return names[0];
}

type Position = readonly [pe: string, name: string];

/** Up to `count` ports that the session may see, and where to go on if more may follow. */
async function readVisible(
  { store, customer, runtime }: Session,
  only: string | undefined,
  start: Position,
  count: number,
): Promise<{ rows: PortRow[]; rest?: Position }> {
  // SQLite knows the case of ASCII only, so it narrows the search by one word, and the names are compared here.
  const word = customer === undefined ? undefined : (/[a-z0-9]+/.exec(customerKey(customer))?.[0] ?? '"');
  const limit = (customer === undefined ? count : MAX_PAGE_PORTS) + 1;
  const positionOf = ({ pe, name }: PortRow): Position => [pe, name];
  const rows: PortRow[] = [];
  for (let above = start; ; ) {
    const page = await store.db.all(listPortRows(store.tenant, only, above, limit, word));
    rows.push(...page.filter(({ customers }) => customer === undefined || listsCustomer(customers, customer)));
    if (rows.length > count) return { rows: rows.slice(0, count), rest: positionOf(rows[count - 1] as PortRow) };
    if (page.length < limit) return { rows };
    above = positionOf(page.at(-1) as PortRow);
    if (runtime.meter.trips >= MAX_PAGE_TRIPS / 2) return { rows, rest: above };
  }
}

export async function listPorts(session: Session, { element, limit, cursor }: PortQuery): Promise<List<Port>> {
  const { store, runtime } = session;
  const only = element === undefined ? undefined : await inventoryNameOf(session, element);
  const count = Math.min(limit, MAX_PAGE_PORTS);
  const { rows, rest } = await readVisible(session, only, decodeCursor(cursor, "", ""), count);
  const byPe = Map.groupBy(rows, ({ pe }) => pe);
  const peOf = await readPes(store, byPe.keys());
  await releaseExpired(store);
  await respellReservations(store);
  const oldSpellings = await readOldSpellings(session);
  const items: Port[] = [];
  for (const [name, own] of byPe) {
    items.push(...(await showPorts(session, peOf(name), own, oldSpellings)));
    if (runtime.meter.trips >= MAX_PAGE_TRIPS) break;
  }
  const last = items.length < rows.length ? items.at(-1) : undefined;
  const next = last ? [last.element, last.name] : rest;
  return { items, next: next ? encodeCursor(...next) : null };
}

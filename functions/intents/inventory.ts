// Warnings that need the inventory, and the rates that intents commit on a port.
import { quote } from "../../yang/engine/data.ts";
import { listsCustomer } from "../customers.ts";
import { type Port, portScope } from "../pe-names.ts";
import { parentInterface } from "../port-names.ts";
import type { Rates } from "./rates.ts";
import type { Finding, InventoryPort, Review } from "./review.ts";

export function checkPe(review: Review, at: string, name: string): void {
  if (review.hasInventory && !review.pe(name).isInInventory) {
    const message = `The inventory has no PE ${quote(name)}. Correct the name, or add it to /v1/inventory as a PE or an alias.`;
    review.warn("unknown-pe", at, message);
  }
}

/** What an access, a circuit or a segment's member asks of its port. */
export interface Demand {
  at: string;
  /** All of these name the one port. */
  ports: Port[];
  /** False where another intent gives the port, and answers for its name. */
  isNamedHere: boolean;
  vlan?: number | undefined;
  mtu?: number | undefined;
  rates?: Rates | undefined;
  customer?: string | undefined;
}

/** Sub-interfaces share the bandwidth of their port. */
const parentsOf = (ports: Port[]): Port[] => [
  ...new Map(
    ports.map(({ element, name }) => ({ element, name: parentInterface(name) })).map((port) => [portScope(port), port]),
  ).values(),
];

/** Above any port's speed, and low enough that the sum over a port stays exact. */
const MAX_RATE = 2 ** 43;

const hasRate = ({ rates }: Demand): boolean => Boolean(rates?.["pe-to-ce"] || rates?.["ce-to-pe"]);

/** One claim for each port, for all of one record's demands. They count before there is an inventory too. */
export function holdLoads(review: Review, record: string, demands: Demand[]): void {
  const shares = demands
    .filter(hasRate)
    .flatMap(({ ports, rates }) => parentsOf(ports).map((port) => ({ port, rates })));
  for (const [scope, own] of Map.groupBy(shares, ({ port }) => portScope(port))) {
    const total = (direction: keyof Rates): number =>
      Math.min(
        MAX_RATE,
        own.reduce((sum, { rates }) => sum + (rates?.[direction] ?? 0), 0),
      );
    const value = `${total("pe-to-ce")} ${total("ce-to-pe")}`;
    review.claim({ space: "port-load", scope, order: "", value, at: record, mode: "note" });
  }
}

function judge(demand: Demand, found: InventoryPort[]): Finding[] {
  const { ports, isNamedHere, vlan, mtu, customer } = demand;
  const listed = found.filter(({ name }) => name !== null);
  // A link that is named beside its LAG is judged as that LAG.
  const port = listed.find(({ lag }) => lag === null) ?? listed[0];
  const [first] = found;
  if (!port) {
    const message = `The inventory lists no port ${quote(ports[0]?.name ?? "")} on ${first?.pe}. Correct the name, or add the port.`;
    return isNamedHere && first?.hasPorts ? [{ rule: "unknown-port", message }] : [];
  }
  const name = `${port.name} on ${port.pe}`;
  const ranges: [number, number][] | null = JSON.parse(port.vlans ?? "null");
  const load = Math.max(port.toCe, port.toPe);
  const findings: Finding[] = [];
  if (isNamedHere && port.lag !== null)
    findings.push({
      rule: "lag-member-used",
      message: `${name} is a link of the LAG ${port.lag}. Use the LAG, or another port.`,
    });
  if (vlan !== undefined && ranges && !ranges.some(([from, to]) => vlan >= from && vlan <= to)) {
    const allowed = ranges
      .map(([from, to]) => (from === to ? from : `${from}-${to}`))
      .join(",")
      .slice(0, 200);
    findings.push({
      rule: "vlan-outside-port",
      message: `VLAN ${vlan} is not among those of ${name}: ${allowed}. Choose one of them.`,
    });
  }
  if (mtu !== undefined && port.mtu !== null && mtu > port.mtu)
    findings.push({
      rule: "mtu-above-port",
      message: `The MTU of ${mtu} is above the ${port.mtu} of ${name}. Lower it, or raise the port's.`,
    });
  if (customer && (port.customers ?? "[]") !== "[]" && !listsCustomer(port.customers, customer))
    findings.push({
      rule: "customer-outside-port",
      message: `${quote(customer)} is not among the customers of ${name}. Use another port, or add the customer to this one.`,
    });
  if (hasRate(demand) && port.speed !== null && load > port.speed) {
    const message = `The rates committed on ${name} come to ${load} bit/s, and it carries ${port.speed}. Lower one, or use another port.`;
    findings.push({ rule: "port-oversubscribed", message, isNew: port.loadGrows });
  }
  return findings;
}

export function checkDemand(review: Review, demand: Demand): void {
  const ports = demand.ports.filter(({ element }) => review.pe(element).isInInventory);
  if (ports.length === 0) return;
  review.checkPorts({ at: demand.at, ports: [...parentsOf(ports), ...ports], judge: (found) => judge(demand, found) });
}

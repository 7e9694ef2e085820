// Keeps an order from taking a port past its speed. The check runs inside the batch, so parallel orders cannot both pass.
import type { ClaimChanges } from "../allocation/claims.ts";
import { loadChanges } from "../commit/build/port-loads.ts";
import { type Port, portScope } from "../pe-names.ts";
import { parentInterface } from "../port-names.ts";
import type { Objection } from "../refusal.ts";
import { selectFullPorts } from "../store/orders.ts";
import type { Load } from "../store/pe-lookup.ts";
import { readAs, type Statement } from "../store/sql.ts";
import { nameOfPort, type PlacedSite, type SitePort } from "./ports.ts";

const isOn = ({ pe, name }: SitePort, port: Port): boolean =>
  pe.names.includes(port.element) && parentInterface(name.trim()) === port.name;

export function selectOverloads(tenant: string, claims: ClaimChanges, sites: PlacedSite[]): Statement<Objection>[] {
  const ports = sites.flatMap((site) => site.ports);
  // A load may leave under one name of a PE and come back under another.
  const net = new Map<string, Port & Load>();
  for (const change of loadChanges(claims).values()) {
    const pe = ports.find((port) => isOn(port, change))?.pe;
    if (!pe?.isInInventory) continue;
    const port = { element: pe.names[0], name: change.name };
    const { toCe = 0, toPe = 0 } = net.get(portScope(port)) ?? {};
    net.set(portScope(port), { ...port, toCe: toCe + change.toCe, toPe: toPe + change.toPe });
  }
  const raised = [...net.values()].filter(({ toCe, toPe }) => toCe > 0 || toPe > 0);
  return readAs(selectFullPorts(tenant, raised), (full): Objection[] => {
    const here = sites.filter((site) => site.ports.some((port) => isOn(port, full)));
    const asksMore = ({ bandwidth = 0, isPlacedAnew, stored }: PlacedSite): boolean =>
      bandwidth > (isPlacedAnew ? 0 : (stored?.shown.bandwidth ?? 0));
    const site = (here.findLast(asksMore) ?? here[0]) as PlacedSite;
    const [path, port] = [`${site.at}/bandwidth`, site.ports.find((one) => isOn(one, full)) as SitePort];
    const message = `${path}: This would take ${nameOfPort(port)} past its ${full.speed} bit/s, by ${full.excess}. Order less, or use another port.`;
    return [{ path, tag: "resource-denied", rule: "port-oversubscribed", message }];
  });
}

// Keeps a partner off ports and tags that the carrier has other plans for. These queries run inside the batch.
import { portSpacesOf } from "../allocation/port-spaces.ts";
import { positionRangeOf } from "../allocation/spaces.ts";
import { rangesOf } from "../commit/review/claim-set.ts";
import { searchForTakers } from "../intents/ports.ts";
import type { Objection } from "../refusal.ts";
import { selectClaimedByOthers, selectReserved } from "../store/orders.ts";
import { readAs, type Statement } from "../store/sql.ts";
import { nameOfPort, type PlacedSite, placeMember } from "./ports.ts";

const inUse = (path: string, rule: string, message: string): Objection => ({
  path,
  tag: "in-use",
  rule,
  message: `${path}: ${message}`,
});

/** Those that another service takes whole, or that are links of a LAG. `service` is the path of the one that is ordered. */
export function selectTakenPorts(tenant: string, service: string, sites: PlacedSite[]): Statement<Objection>[] {
  const ranges = sites
    .filter(({ isPlacedAnew }) => isPlacedAnew)
    .flatMap((site) =>
      site.ports.flatMap((port) =>
        port.pe.names
          .flatMap((element) => rangesOf(searchForTakers({ element, name: port.name.trim() })))
          .map((range) => ({ ...range, path: placeMember(site), port: nameOfPort(port) })),
      ),
    );
  return readAs(selectClaimedByOthers(tenant, ranges, service), ({ path, port }) => [
    inUse(path, "whole-port-shared", `All of ${port} is in use. Use another port.`),
  ]);
}

/** Pairs may share an outer tag, so it need not be free as a single VLAN must. A site may keep the one that it has. */
export function selectReservedTags(tenant: string, sites: PlacedSite[]): Statement<Objection>[] {
  const ranges = sites.flatMap(({ at, vlan, ports, stored, isPlacedAnew }) => {
    const [outer] = Array.isArray(vlan) ? vlan : [];
    if (outer === undefined || (!isPlacedAnew && [stored?.shown.vlan].flat()[0] === outer)) return [];
    return ports.flatMap((port) =>
      portSpacesOf(port.pe, port.name.trim()).map((blocking) => {
        const { space, from, to } = positionRangeOf(blocking, BigInt(outer), BigInt(outer + 1));
        const message = `VLAN ${outer} on ${nameOfPort(port)} is in use. Choose another outer tag.`;
        // "!" sorts below every digit of a position.
        const bounds: Record<"from" | "to", [string, string]> = { from: [from, ""], to: [`${to}!`, ""] };
        return { space, ...bounds, objection: inUse(`${at}/vlan`, "vlan-in-use", message) };
      }),
    );
  });
  return readAs(selectReserved(tenant, ranges, Date.now()), ({ objection }) => [objection]);
}

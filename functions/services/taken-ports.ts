// Keeps a partner off ports and tags that the carrier has other plans for. These queries run inside the batch.
import { portSpacesOf } from "../allocation/port-spaces.ts";
import { positionRangeOf } from "../allocation/spaces.ts";
import { rangesOf } from "../commit/review/claim-set.ts";
import { searchesForOverlap, searchForTakers } from "../intents/ports.ts";
import { portScope } from "../pe-names.ts";
import type { Objection } from "../refusal.ts";
import type { ClaimRange } from "../store/claims.ts";
import { selectClaimedByOthers, selectHeldBackTags, selectReserved } from "../store/orders.ts";
import { readAs, type Statement } from "../store/sql.ts";
import { nameOfPort, type PlacedSite, placeMember, type SitePort } from "./ports.ts";
import { isSame } from "./wanted.ts";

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
        namesOf(port)
          .flatMap((one) => rangesOf(searchForTakers(one)))
          .map((range) => ({ ...range, path: placeMember(site), port: nameOfPort(port) })),
      ),
    );
  return readAs(selectClaimedByOthers(tenant, ranges, service), ({ path, port }) => [
    inUse(path, "whole-port-shared", `All of ${port} is in use. Use another port.`),
  ]);
}

/** The port under each name of its PE. */
const namesOf = ({ pe, name }: SitePort) => pe.names.map((element) => ({ element, name: name.trim() }));

const rangesOfTags = (port: SitePort, space: "vlan" | "qinq" | "untagged", value: string | number): ClaimRange[] =>
  namesOf(port).flatMap((one) => rangesOf({ space, scope: portScope(one), value }));

const rangesOfReservations = ({ pe, name }: SitePort, vlan: number): ClaimRange[] =>
  portSpacesOf(pe, name.trim()).map((blocking) => {
    const { space, from, to } = positionRangeOf(blocking, BigInt(vlan), BigInt(vlan + 1));
    // "!" sorts below every digit of a position.
    return { space, from: [from, ""], to: [`${to}!`, ""] };
  });

/** For pairs and untagged sites; one VLAN is checked as a draw is. A new service has no claim to what its id has left behind. */
export function selectTakenTags(
  tenant: string,
  service: string,
  isNew: boolean,
  sites: PlacedSite[],
): Statement<Objection>[] {
  type Asked = ClaimRange & { objection: Objection };
  const [heldBack, shared, reserved]: [Asked[], Asked[], Asked[]] = [[], [], []];
  for (const { at, vlan, ports, stored, isPlacedAnew } of sites) {
    const had = isPlacedAnew ? undefined : stored?.shown.vlan;
    if (!(Array.isArray(vlan) || vlan === "untagged") || isSame(vlan, had)) continue;
    for (const port of ports) {
      const ask = (list: Asked[], ranges: ClaimRange[], rule: string, what: string, state: string): void => {
        const objection = inUse(
          `${at}/vlan`,
          rule,
          `${what} on ${nameOfPort(port)} ${state}. Choose other tags, or "auto".`,
        );
        list.push(...ranges.map((range) => ({ ...range, objection })));
      };
      const leaving = "is still being removed from the routers";
      if (vlan === "untagged") {
        ask(heldBack, rangesOfTags(port, "untagged", vlan), "held-back", "Untagged traffic", leaving);
        continue;
      }
      const [outer = 0, tags] = [vlan[0], vlan.join(".")];
      ask(heldBack, rangesOfTags(port, "qinq", tags), "held-back", `VLAN ${tags}`, leaving);
      if ([had].flat()[0] === outer) continue;
      const overlaps = namesOf(port).flatMap((one) => searchesForOverlap(one, tags).flatMap(rangesOf));
      ask(heldBack, rangesOfTags(port, "vlan", outer), "held-back", `VLAN ${outer}`, leaving);
      ask(shared, overlaps, "vlan-in-use", `VLAN ${outer}`, "is in use");
      ask(reserved, rangesOfReservations(port, outer), "vlan-in-use", `VLAN ${outer}`, "is in use");
    }
  }
  const statements = [
    ...selectHeldBackTags(tenant, heldBack, isNew ? "" : service),
    ...selectClaimedByOthers(tenant, shared, service),
    ...selectReserved(tenant, reserved, Date.now()),
  ];
  return readAs(statements, ({ objection }) => [objection]);
}

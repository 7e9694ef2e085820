// The route targets that a service lists, and what other services do with them.
import type { ClaimRow } from "../store/claims.ts";
import type { VpnTarget } from "./bgp.ts";
import { distinct, type Placed, serviceOf } from "./models.ts";
import type { ClaimSearch, Review } from "./review.ts";

const DIRECTIONS = ["import", "export"] as const;

/** Other services' claims on a route target, and their notes that they use it in one direction only. */
const searchesFor = (value: string, service: string): ClaimSearch[] => [
  { space: "route-target", value, besides: service },
  ...DIRECTIONS.map(
    (direction): ClaimSearch => ({ space: "one-way-target", scope: value, positions: [direction, direction] }),
  ),
];

/** What those searches say about each other service. A record with no note uses the route target both ways. */
function usersOf(found: ClaimRow[]): { claim: ClaimRow; directions: string[] }[] {
  const [claims, notes] = [true, false].map((isClaim) =>
    // A reservation, or a value that is held back, has no owner and is no service.
    found.filter(({ space, owner }) => (isClaim ? space === "route-target" && owner !== "" : space !== "route-target")),
  );
  return [...Map.groupBy(claims ?? [], ({ source }) => serviceOf(source)).values()].map((own) => ({
    claim: own[0] as ClaimRow,
    directions: distinct(
      own.flatMap(({ source }) => notes?.find((note) => note.source === source)?.position ?? [...DIRECTIONS]),
    ),
  }));
}

/**
 * Services that each only import or only export a route target are a central service and its clients (RFC 4364, 4.3.5).
 * One that does both has a VPN of its own on it, which another user joins or leaks from.
 */
function checkOneWay(review: Review, service: string, at: string, value: string): void {
  review.checkClaims({
    at,
    searches: searchesFor(value, service),
    judge(found) {
      const { claim } = usersOf(found).find(({ directions }) => directions.length > 1) ?? {};
      return claim && { rule: "route-target-shared", message: sharedMessage(value, claim) };
    },
  });
}

export const sharedMessage = (value: string, { owner }: ClaimRow): string =>
  `The route target ${value} is also used by ${owner}. That is an extranet, or a leak.`;

/** `lists` are all the `vpn-target` lists of the service that are at hand, each with the path of what holds it. */
export function holdTargets(review: Review, owner: string, lists: Placed<VpnTarget[] | undefined>[]): void {
  const uses = lists.flatMap(({ path, value: targets = [] }) =>
    targets.flatMap(({ id, "route-target-type": type, "route-targets": values = [] }) =>
      values.map(({ "route-target": value }) => ({ value, type, at: `${path}/vpn-target=${id}` })),
    ),
  );
  const recordOf = (at: string): string => /^.*\/vpn-node=[^/]*/.exec(at)?.[0] ?? owner;
  const isOneWay = (some: typeof uses): boolean => some.every(({ type }) => type !== "both" && type === some[0]?.type);
  for (const [value, all] of Map.groupBy(uses, (use) => use.value)) {
    const isQuiet = isOneWay(all);
    for (const { at } of all) review.claim({ space: "route-target", value, at, mode: "shared", owner, isQuiet });
    for (const own of Map.groupBy(all, ({ at }) => recordOf(at)).values()) {
      const [{ type, at }] = own as [(typeof uses)[number]];
      // A record that also has it as an automatic value uses it both ways.
      if (isOneWay(own) && !review.isAssigned(at, value))
        review.claim({ space: "one-way-target", scope: value, value: type, at, mode: "note" });
    }
    if (isQuiet) checkOneWay(review, owner, all[0]?.at ?? owner, value);
  }
}

/** For nodes that import nothing from their own service. That is sound if another service exports to them. */
export function checkImportsFromOthers(review: Review, node: string, imported: string[]): void {
  review.checkClaims({
    at: node,
    searches: imported.flatMap((value) => searchesFor(value, serviceOf(node))),
    judge(found) {
      const byTarget = imported.map((value) =>
        found.filter((claim) =>
          claim.space === "route-target" ? claim.value === value : claim.space.endsWith(`/${value}`),
        ),
      );
      // A note that was found proves an exporter, even if its claim lies beyond those that were.
      const isExported = (claims: ClaimRow[]): boolean =>
        claims.some(({ position, source }) => position === "export" && serviceOf(source) !== serviceOf(node)) ||
        usersOf(claims).some(({ directions }) => directions.includes("export"));
      const message = "The node imports no route target that another node of the service, or another service, exports.";
      return byTarget.some(isExported) ? undefined : { rule: "imports-nothing", message };
    },
  });
}

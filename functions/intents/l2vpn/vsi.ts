// VPWS service instance identifiers (RFC 8214). These need every node of the service.
import { segmentsOfAccess } from "../ethernet-segment.ts";
import { distinct, type L2Access, type Placed } from "../models.ts";
import type { Assignment, Review } from "../review.ts";

type End = Placed<L2Access>[];

const vsiOf = ({ value }: Placed<L2Access>): NonNullable<L2Access["vpws-service-instance"]> =>
  value["vpws-service-instance"] ?? {};

/** Returns the local VSI of each access of the end. */
function assignLocal(review: Review, owner: string, end: End): (number | undefined)[] {
  const leafOf = ({ path }: Placed<L2Access>): string => `${path}/vpws-service-instance/local-vsi-auto/auto-local-vsi`;
  const poolOf = (access: Placed<L2Access>): string =>
    vsiOf(access)["local-vsi-auto"]?.["vsi-pool-name"] ?? "default-vsi";
  const asking = end.filter((access) => vsiOf(access)["local-vsi-auto"]);
  const given = end.map((access) => vsiOf(access)["local-vpws-service-instance"]).find((vsi) => vsi !== undefined);
  const drawer = asking.find((access) => review.previous(leafOf(access))?.pool === poolOf(access)) ?? asking[0];
  let shared: Assignment | undefined = given === undefined ? undefined : { value: given };
  if (!shared && drawer)
    shared = review.draw({ at: leafOf(drawer), kind: "vsi", pool: poolOf(drawer), mode: "note", owner });
  return end.map((access) => {
    const own = vsiOf(access)["local-vpws-service-instance"];
    if (own !== undefined) review.claim({ space: "vsi", value: own, at: access.path, mode: "note" });
    if (!vsiOf(access)["local-vsi-auto"] || !shared) return own;
    review.assign(leafOf(access), shared);
    return Number(shared.value);
  });
}

/** The accesses on one Ethernet segment are one end of the service; any other access is an end by itself. */
export function reviewVsis(review: Review, owner: string, accesses: Placed<L2Access>[]): void {
  const ends = [...Map.groupBy(accesses, ({ path, value }) => segmentsOfAccess(value)[0] ?? path).values()];
  const locals = ends.map((end) => assignLocal(review, owner, end));
  const pairs = new Set<string>();
  const given: { path: string; local: number | undefined; remote: number }[] = [];
  for (const [index, end] of ends.entries()) {
    const opposite = ends.length === 2 ? distinct(locals[1 - index] ?? []) : [];
    for (const [position, access] of end.entries()) {
      const { "remote-vsi-auto": auto, "remote-vpws-service-instance": remote = opposite[0] } = vsiOf(access);
      const local = locals[index]?.[position];
      if (auto && remote !== undefined)
        review.assign(`${access.path}/vpws-service-instance/remote-vsi-auto/auto-remote-vsi`, { value: remote });
      else if (auto && !(ends.length === 2 && ends[1 - index]?.some((other) => vsiOf(other)["local-vsi-auto"]))) {
        review.warn(
          "remote-vsi-pending",
          access.path,
          "The remote VSI is assigned once the service has exactly one other end, with a local VSI.",
        );
      }
      const isSet = auto || vsiOf(access)["remote-vpws-service-instance"] !== undefined;
      pairs.add(`${local} ${isSet ? remote : undefined}`);
      if (!auto && isSet && remote !== undefined) given.push({ path: access.path, local, remote });
    }
  }
  for (const { path, local, remote } of ends.length > 1 ? given : []) {
    if (!pairs.has(`${remote} ${local}`))
      review.warn(
        "vsi-mirror",
        path,
        `No other end has the local VSI ${remote} and the remote VSI ${local ?? "of this one"}.`,
      );
  }
}

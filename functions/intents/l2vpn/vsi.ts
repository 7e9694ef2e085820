// VPWS service instance identifiers (RFC 8214).
import { segmentsOfAccess } from "../ethernet-segment.ts";
import { accessesOf, distinct, type L2Access, type L2Node, type Placed } from "../models.ts";
import type { Assignment, Draw, Review } from "../review.ts";

type Access = Placed<L2Access>;

/** The accesses on one Ethernet segment are one end of the service; any other access is an end by itself. */
type End = Access[];

const vsiOf = ({ value }: Access): NonNullable<L2Access["vpws-service-instance"]> =>
  value["vpws-service-instance"] ?? {};

const givenLocal = (access: Access): number | undefined => vsiOf(access)["local-vpws-service-instance"];
const asksLocal = (access: Access): boolean => vsiOf(access)["local-vsi-auto"] !== undefined;
const localLeaf = ({ path }: Access): string => `${path}/vpws-service-instance/local-vsi-auto/auto-local-vsi`;
const remoteLeaf = ({ path }: Access): string => `${path}/vpws-service-instance/remote-vsi-auto/auto-remote-vsi`;
const poolOf = (access: Access): string => vsiOf(access)["local-vsi-auto"]?.["vsi-pool-name"] ?? "default-vsi";

/** Segments come first, so that an access that leaves one leaves its VSI behind. */
function endsOf(accesses: Access[]): End[] {
  const bySegment = Map.groupBy(accesses, ({ value }) => segmentsOfAccess(value)[0]);
  const alone = bySegment.get(undefined) ?? [];
  bySegment.delete(undefined);
  return [...bySegment.values(), ...alone.map((access) => [access])];
}

/** The local VSIs that accesses have had until now, however they came by them. Naming another pool gives one up. */
function heldLocals(review: Review, accesses: Access[]): Map<Access, Assignment> {
  const nodes = distinct(accesses.map(({ path }) => path.slice(0, path.indexOf("/vpn-network-accesses/"))));
  const formerPools = new Map(
    distinct(nodes.map((node) => review.former<L2Node>(node)))
      .flatMap((node) => accessesOf<L2Access>(node))
      .map((access) => [access.path, poolOf(access)]),
  );
  const held = new Map<Access, Assignment>();
  for (const access of accesses.filter(asksLocal)) {
    const shown = review.held(localLeaf(access));
    const pools = [shown?.pool, formerPools.get(review.formerPath(access.path))];
    if (shown && (!review.mayRenumber || pools.includes(poolOf(access)))) held.set(access, shown);
  }
  return held;
}

const heldRemote = (review: Review, access: Access): number | undefined =>
  vsiOf(access)["remote-vsi-auto"] && (review.held(remoteLeaf(access))?.value as number | undefined);

/** Returns the local VSI of each access that has one. */
function assignLocals(review: Review, owner: string, ends: End[]): Map<Access, number> {
  const accesses = ends.flat();
  const held = heldLocals(review, accesses);
  const heldVsi = (access: Access): Assignment["value"] | undefined => held.get(access)?.value;
  const everywhere = Map.groupBy(held.keys(), heldVsi);
  const written = new Set(accesses.map(givenLocal));
  /** What the ends so far have got. */
  const drawn = new Set<Assignment["value"] | undefined>();
  const isUnused = (vsi: Assignment["value"] | undefined): boolean => !everywhere.has(vsi) && !drawn.has(vsi);
  /** The ends that have kept the remote VSI of an end that is gone. */
  const waiting = ends.flatMap((end) =>
    distinct(end.map((access) => heldRemote(review, access)))
      .filter((vsi) => isUnused(vsi) && !written.has(vsi))
      .map((vsi) => ({ end, vsi })),
  );

  function sourceOf(end: End, asking: Access[]): [Access | undefined, Pick<Draw, "keeps" | "prefers" | "anew">] {
    // A newcomer takes the end's VSI: the one that most of its accesses show, and the fewest of other ends.
    const showing = [...Map.groupBy(asking, heldVsi)].filter(([vsi]) => vsi !== undefined && !drawn.has(vsi));
    const weight = ([vsi, here]: (typeof showing)[number]): number =>
      here.length + here.length / (everywhere.get(vsi)?.length ?? 1);
    const [holder] = showing.sort((a, b) => weight(b) - weight(a))[0]?.[1] ?? [];
    if (holder) return [holder, { keeps: held.get(holder) }];
    // A new end takes the place of one that is gone, so that nothing changes on the far PE.
    const prefers = waiting.find((other) => other.end !== end && isUnused(other.vsi))?.vsi;
    const pastOf = (access: Access): Assignment | undefined => review.past(localLeaf(access));
    const restored = asking.find((access) => pastOf(access) && isUnused(pastOf(access)?.value));
    if (!restored) return [asking[0], { prefers, anew: true }];
    // What it had from another access of its end is in no pool of its own.
    const isOwn = prefers !== undefined || pastOf(restored)?.pool === poolOf(restored);
    return [restored, isOwn && !held.has(restored) ? { prefers } : { keeps: pastOf(restored) }];
  }

  function drawFor(end: End): Assignment | undefined {
    const [drawer, source] = sourceOf(end, end.filter(asksLocal));
    if (!drawer) return undefined;
    const assignment = review.draw({
      ...source,
      at: localLeaf(drawer),
      kind: "vsi",
      pool: poolOf(drawer),
      mode: "note",
      owner,
    });
    if (assignment) drawn.add(assignment.value);
    return assignment;
  }

  const locals = new Map<Access, number>();
  for (const end of ends) {
    const [value] = distinct(end.map(givenLocal));
    const shared = value === undefined ? drawFor(end) : { value };
    for (const access of end) {
      const given = givenLocal(access);
      if (given !== undefined) {
        review.claim({ space: "vsi", value: given, at: access.path, mode: "note" });
        locals.set(access, given);
      } else if (shared && asksLocal(access)) {
        review.assign(localLeaf(access), shared);
        locals.set(access, Number(shared.value));
      }
    }
  }
  return locals;
}

/** The other end's local VSI. Among more than two ends, accesses that share a VSI count as one. */
function oppositeVsi(end: End, locals: Map<Access, number>, all: number[]): number | undefined {
  if (all.length > 2) return undefined;
  const own = new Set(end.map((access) => locals.get(access)));
  const others = all.filter((vsi) => !own.has(vsi));
  if (others.length > 0) return others.length === 1 ? others[0] : undefined;
  // Both ends may use one number.
  return all.length === 1 && end.filter((access) => locals.has(access)).length < locals.size ? all[0] : undefined;
}

/** A remote VSI whose end is gone is held for the end that will take its place. */
function keepRemote(review: Review, access: Access, vsi: number, isWaiting: boolean): void {
  review.assign(remoteLeaf(access), { value: vsi });
  if (!isWaiting) return;
  review.claim({ space: "vsi", value: vsi, at: remoteLeaf(access), mode: "note" });
  const message = `No other end has the local VSI ${vsi}, which this one keeps as its remote VSI. A new end with local-vsi-auto takes it.`;
  review.warn("remote-vsi-pending", access.path, message);
}

export function reviewVsis(review: Review, owner: string, accesses: Access[]): void {
  const isWhole = review.isWhole(owner);
  const ends = endsOf(accesses);
  const locals = assignLocals(review, owner, ends);
  const all = distinct([...locals.values()]);
  const holders = Map.groupBy(locals.keys(), (access) => locals.get(access));
  const remotes = new Map<Access, number | undefined>();
  const had = (access: Access): number[] =>
    distinct([heldRemote(review, access), review.past(remoteLeaf(access))?.value as number | undefined]);
  for (const end of ends) {
    const own = new Set(end);
    const isFaced = (vsi: number | undefined): boolean => holders.get(vsi)?.some((other) => !own.has(other)) ?? false;
    // Among more than two ends, a new access faces the end that the rest of its own does.
    const facing = oppositeVsi(end, locals, all) ?? end.flatMap(had).find(isFaced);
    for (const access of end) {
      const { "remote-vsi-auto": auto, "remote-vpws-service-instance": given } = vsiOf(access);
      const shown = had(access);
      // It moves only when no other end has it any longer, and exactly one can take that end's place.
      const moved = isWhole && (review.mayRenumber || shown.length === 0) ? facing : undefined;
      const remote = auto ? (shown.find(isFaced) ?? moved ?? shown[0]) : given;
      remotes.set(access, remote);
      if (!auto) continue;
      if (remote !== undefined) keepRemote(review, access, remote, isWhole && !isFaced(remote));
      // A document that is judged alone draws nothing, although the other end asks.
      else if (isWhole && (ends.length !== 2 || !ends.some((other) => other !== end && other.some(asksLocal)))) {
        const message = "The remote VSI is assigned once the service has exactly one other end, with a local VSI.";
        review.warn("remote-vsi-pending", access.path, message);
      }
    }
  }
  if (isWhole && ends.length > 1) checkMirrored(review, locals, remotes);
}

function checkMirrored(review: Review, locals: Map<Access, number>, remotes: Map<Access, number | undefined>): void {
  const pairs = new Set(remotes.entries().map(([access, remote]) => `${locals.get(access)} ${remote}`));
  for (const [access, remote] of remotes) {
    const local = locals.get(access);
    if (remote === undefined || vsiOf(access)["remote-vsi-auto"] || pairs.has(`${remote} ${local}`)) continue;
    const message = `No other end has the local VSI ${remote} and the remote VSI ${local ?? "of this one"}.`;
    review.warn("vsi-mirror", access.path, message);
  }
}

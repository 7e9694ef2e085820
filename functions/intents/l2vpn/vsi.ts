// VPWS service instance identifiers (RFC 8214).
import { segmentsOfAccess } from "../ethernet-segment.ts";
import { distinct, type L2Access, type Placed } from "../models.ts";
import type { Assignment, Review } from "../review.ts";

type Access = Placed<L2Access>;

/** The accesses on one Ethernet segment are one end of the service; any other access is an end by itself. */
type End = Access[];

const vsiOf = ({ value }: Access): NonNullable<L2Access["vpws-service-instance"]> =>
  value["vpws-service-instance"] ?? {};

const givenLocal = (access: Access): number | undefined => vsiOf(access)["local-vpws-service-instance"];
const asksLocal = (access: Access): boolean => vsiOf(access)["local-vsi-auto"] !== undefined;
const localLeaf = ({ path }: Access): string => `${path}/vpws-service-instance/local-vsi-auto/auto-local-vsi`;
const poolOf = (access: Access): string => vsiOf(access)["local-vsi-auto"]?.["vsi-pool-name"] ?? "default-vsi";

/** Segments come first, so that an access that leaves one leaves its VSI behind. */
function endsOf(accesses: Access[]): End[] {
  const bySegment = Map.groupBy(accesses, ({ value }) => segmentsOfAccess(value)[0]);
  const alone = bySegment.get(undefined) ?? [];
  bySegment.delete(undefined);
  return [...bySegment.values(), ...alone.map((access) => [access])];
}

/** Returns the local VSI of each access that has one. */
function assignLocals(review: Review, owner: string, ends: End[]): Map<Access, number> {
  const previous = (access: Access): Assignment["value"] | undefined => {
    const shown = asksLocal(access) ? review.previous(localLeaf(access)) : undefined;
    return shown?.pool === poolOf(access) ? shown.value : undefined;
  };
  const everywhere = Map.groupBy(ends.flat(), previous);
  /** What the ends so far have got. */
  const drawn = new Set<Assignment["value"] | undefined>();

  function drawFor(end: End): Assignment | undefined {
    const showing = [...Map.groupBy(end.filter(asksLocal), previous)];
    // A newcomer takes the end's VSI: the one that most of its accesses show, and the fewest of other ends.
    const weight = ([vsi, here]: (typeof showing)[number]): number =>
      vsi === undefined || drawn.has(vsi) ? 0 : here.length + here.length / (everywhere.get(vsi)?.length ?? 1);
    const [vsi, [drawer] = []] = showing.sort((a, b) => weight(b) - weight(a))[0] ?? [];
    if (!drawer) return undefined;
    const anew = drawn.has(vsi);
    const assignment = review.draw({
      at: localLeaf(drawer),
      kind: "vsi",
      pool: poolOf(drawer),
      mode: "note",
      owner,
      anew,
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

export function reviewVsis(review: Review, owner: string, accesses: Access[]): void {
  const isWhole = review.isWhole(owner);
  const ends = endsOf(accesses);
  const locals = assignLocals(review, owner, ends);
  const all = distinct([...locals.values()]);
  const remotes = new Map<Access, number | undefined>();
  for (const end of ends) {
    const facing = oppositeVsi(end, locals, all);
    for (const access of end) {
      const leaf = `${access.path}/vpws-service-instance/remote-vsi-auto/auto-remote-vsi`;
      // Without the other nodes, what was assigned stays.
      const opposite = isWhole ? facing : (review.previous(leaf)?.value as number | undefined);
      const { "remote-vsi-auto": auto, "remote-vpws-service-instance": given } = vsiOf(access);
      remotes.set(access, auto ? opposite : given);
      if (!auto) continue;
      if (opposite !== undefined) review.assign(leaf, { value: opposite });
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

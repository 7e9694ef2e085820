// Whether the accesses of an L2VPN agree with their Ethernet segments.
import { parentInterface } from "../../port-names.ts";
import { type Attachment, areTwoPes, isSamePe, namedPort } from "../attachment.ts";
import { tagsOf } from "../connection.ts";
import { segmentsOfAccess } from "../ethernet-segment.ts";
import { distinct, identityName, memberNeIdsOf, type Segment } from "../models.ts";
import { scopesOf } from "../ports.ts";
import type { Review } from "../review.ts";

/** A node of the service, with its accesses resolved. */
export interface AttachedNode {
  path: string;
  element: string | undefined;
  rd: string | undefined;
  attachments: Attachment[];
}

const segmentsOf = ({ access }: Attachment): string[] => (access ? segmentsOfAccess(access) : []);

/** A segment that lists no members is on whichever PEs name it. */
function checkSegmentOfPe(review: Review, element: string, routerId: string | undefined, attachment: Attachment): void {
  for (const path of segmentsOf(attachment)) {
    const members = distinct(memberNeIdsOf(review.record<Segment>(path)));
    const isOther = (name: string): boolean =>
      areTwoPes(review, element, name) && !(routerId && isSamePe(review, routerId, name));
    if (members.length === 0 || !members.every(isOther)) continue;
    // The write that removes the member has a warning of its own.
    if (review.stored<Segment>(path)?.member?.some((member) => !isOther(member["ne-id"]))) continue;
    const message = `${path} has no member on ${element}, only on ${members.slice(0, 4).join(", ")}. Add this port as a member, or name another segment.`;
    review.warn("segment-mismatch", attachment.path, message);
  }
}

export function checkSegmentOfPort(
  review: Review,
  element: string | undefined,
  routerId: string | undefined,
  attachment: Attachment,
): void {
  const { path: at, access, ports } = attachment;
  if (!access || element === undefined || ports.length === 0) return;
  checkSegmentOfPe(review, element, routerId, attachment);
  const names = distinct(ports.flatMap(({ name }) => [name, parentInterface(name)]));
  const named = segmentsOf(attachment);
  const elsewhere = named.flatMap((path) => {
    const here =
      review.record<Segment>(path)?.member?.filter((member) => isSamePe(review, element, member["ne-id"])) ?? [];
    return here.some((member) => names.includes(member["interface-id"].trim()))
      ? []
      : here.map((member) => ({ path, member }));
  });
  review.checkClaims({
    at,
    searches: names
      .flatMap((name) => scopesOf(review, namedPort(element, name)))
      .map((value) => ({ space: "member", value })),
    judge(found) {
      const other = found.find(({ source }) => !named.includes(source));
      const [misplaced] = elsewhere;
      const message = other
        ? `${other.value} is a member of ${other.source}, and the access names ${named[0] ?? "no segment"}. Name that one in its group.`
        : `${misplaced?.path} is on ${misplaced?.member["interface-id"]} of this PE, and the access is on ${names[0]}. Move one of them.`;
      return other || misplaced ? { rule: "segment-mismatch", message } : undefined;
    },
  });
}

interface Use {
  node: AttachedNode;
  /** The name that tells its PE from the others. */
  pe: string;
  attachment: Attachment;
}

/** The CE sends each flow to any of the PEs, and the designated forwarder may be one that lacks the VLAN (RFC 8584, 1.3.2). */
function checkVlans(review: Review, segment: string, members: string[], uses: Use[]): void {
  const pes = distinct([...members, ...uses.map(({ pe }) => pe)]);
  const byTags = Map.groupBy(uses, ({ attachment }) => tagsOf(attachment.encapsulation));
  // A PE whose access has no tags takes the whole port, or is yet to be given them.
  const untold = byTags.get(undefined) ?? [];
  for (const [tags, own] of byTags) {
    const having = new Set([...own, ...untold].map(({ pe }) => pe));
    const lacking = pes.find((pe) => !having.has(pe));
    if (lacking === undefined) continue;
    const message = `${segment} is all-active, and ${lacking} has no access of this service on it${tags ? ` with the tags ${tags}` : ""}. Frames that the CE sends there are lost. Add one.`;
    review.warn("segment-vlan-missing", own[0]?.attachment.path ?? segment, message);
  }
}

/** With one RD, a route reflector passes on the routes of one PE only, and aliasing fails (RFC 7432, 7.9). */
function checkRds(review: Review, segment: string, uses: Use[]): void {
  const first = new Map<string, Use>();
  const warned = new Set<string>();
  for (const use of uses) {
    const { rd } = use.node;
    if (rd === undefined) continue;
    const other = first.get(rd) ?? use;
    first.set(rd, other);
    if (other.pe === use.pe || warned.has(use.node.path)) continue;
    warned.add(use.node.path);
    const message = `This PE and ${other.pe} are on the all-active ${segment} with one RD. Give each PE its own, as rd-auto-suffix does for a node that is created with a router-id.`;
    review.warn("segment-rd-shared", use.node.path, message);
  }
}

/** Needs every node of the service. */
export function checkAllActive(review: Review, nodes: AttachedNode[]): void {
  const uses = nodes.flatMap((node) => {
    const { element } = node;
    if (element === undefined) return [];
    return node.attachments.flatMap((attachment) =>
      segmentsOf(attachment).map((segment) => ({ segment, node, pe: review.pe(element).names[0], attachment })),
    );
  });
  for (const [path, own] of Map.groupBy(uses, ({ segment }) => segment)) {
    const segment = review.record<Segment>(path);
    if (identityName(segment?.["esi-redundancy-mode"]) !== "all-active") continue;
    checkVlans(
      review,
      path,
      (segment?.member ?? []).map((member) => review.pe(member["ne-id"]).names[0]),
      own,
    );
    checkRds(review, path, own);
  }
}

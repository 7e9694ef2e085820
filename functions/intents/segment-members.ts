// The ports that are members of an Ethernet segment.
import { plainName, portScope } from "../pe-names.ts";
import { L2_SERVICES } from "../store/layout.ts";
import { isSamePe, namedPort } from "./attachment.ts";
import { checkDemand, checkPe } from "./inventory.ts";
import { entryPath, type Placed, type Segment } from "./models.ts";
import { scopesOf } from "./ports.ts";
import { CLAIMS_IN_A_SEARCH, type ClaimSearch, type Review } from "./review.ts";

type Member = NonNullable<Segment["member"]>[number];

const portOf = (member: Member) => namedPort(member["ne-id"], member["interface-id"]);

const isAmong = (review: Review, member: Member, others: Member[] = []): boolean =>
  others.some(
    (other) => portOf(other).name === portOf(member).name && isSamePe(review, member["ne-id"], other["ne-id"]),
  );

function holdMember(review: Review, segment: string, at: string, member: Member): void {
  const port = portOf(member);
  const sameAs = scopesOf(review, port).map((value) => ({ value }));
  review.claim({ space: "member", value: portScope(port), sameAs, at, mode: "exclusive", owner: segment });
  review.claim({ space: "segments-of", scope: port.element, value: segment, order: segment, at, mode: "note" });
  const order = new TextEncoder()
    .encode(port.element)
    .reduce((hex, octet) => hex + octet.toString(16).padStart(2, "0"), "");
  review.claim({ space: "segment-elements", value: port.element, order, at, mode: "note" });
  checkPe(review, at, member["ne-id"]);
  checkDemand(review, { at, ports: [port], isNamedHere: true });
}

/** The accesses that name the segment on a member's PE, and the member itself. */
const searchesOnPe = (review: Review, segment: string, member: Member): ClaimSearch[] =>
  review.pe(member["ne-id"]).names.map((scope) => ({ space: "segments-of", scope, positions: [segment, segment] }));

function checkNewMember(review: Review, segment: string, at: string, member: Member): void {
  const onPort = scopesOf(review, portOf(member)).flatMap((scope) =>
    (["vlan", "qinq", "untagged"] as const).map((space) => ({ space, scope })),
  );
  review.checkClaims({
    at,
    searches: [...onPort, ...searchesOnPe(review, segment, member)],
    judge(found) {
      const naming = new Set(found.filter(({ position }) => position === segment).map(({ source }) => source));
      const access = found.find(({ source }) => source.startsWith(L2_SERVICES) && !naming.has(source));
      const message = `${access?.source}${access?.at} is on this port and does not name the segment. Give it a group that does.`;
      return access && naming.size < CLAIMS_IN_A_SEARCH ? { rule: "segment-mismatch", message } : undefined;
    },
  });
}

function checkLeavingMember(review: Review, segment: string, at: string, member: Member): void {
  review.checkClaims({
    at,
    searches: searchesOnPe(review, segment, member),
    judge(found) {
      const access = found.find(({ source }) => source !== segment);
      const message = `${access?.source}${access?.at} still names the segment on ${plainName(member["ne-id"])}. Remove that access too, or keep the member.`;
      return access && { rule: "segment-member-in-use", message };
    },
  });
}

export function reviewMembers(review: Review, { path, value: { member: members = [] } }: Placed<Segment>): void {
  const before = review.stored<Segment>(path)?.member;
  const pathOf = (member: Member): string => entryPath(`${path}/member`, member["ne-id"], member["interface-id"]);
  const [had, has] = [new Set(before?.map(pathOf)), new Set(members.map(pathOf))];
  for (const member of members) {
    holdMember(review, path, pathOf(member), member);
    if (!had.has(pathOf(member))) checkNewMember(review, path, pathOf(member), member);
  }
  const respelt = members.filter((member) => !had.has(pathOf(member)));
  for (const member of before ?? [])
    if (!has.has(pathOf(member)) && !isAmong(review, member, respelt.slice(0, 100)))
      checkLeavingMember(review, path, pathOf(member), member);
}

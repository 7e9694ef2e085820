// What an access or a circuit holds on a port, and the holders that it is likely to meet there.
import { type Port, portScope } from "../pe-names.ts";
import { commonName, parentInterface, tagsByName } from "../port-names.ts";
import type { ClaimRow } from "../store/claims.ts";
import type { NamedPort } from "./attachment.ts";
import { type Encapsulation, outerVlan, tagsOf } from "./connection.ts";
import { distinct, serviceOf } from "./models.ts";
import type { ClaimRequest, ClaimSearch, Finding, Review } from "./review.ts";

/** An access, or a circuit, on one port. */
export interface PortUse {
  at: string;
  /** The access, or the family of circuits that it is one holder with. */
  holder: string;
  port: NamedPort;
  /** Other names that the intent gives to the port's PE. */
  otherNames: string[];
}

/** The port under each name of its PE, and as it was written. */
export const scopesOf = (review: Review, { element, name, written }: NamedPort): string[] =>
  distinct([...review.pe(element).names.map((alias) => portScope({ element: alias, name })), written]);

export const onPort = (review: Review, port: NamedPort): Pick<ClaimRequest, "scope" | "sameAs"> => ({
  scope: portScope(port),
  sameAs: scopesOf(review, port).map((scope) => ({ scope })),
});

const TAG_SPACES = ["vlan", "qinq", "untagged"] as const;

const spaceOfTags = (tags: string): (typeof TAG_SPACES)[number] =>
  /^\d+$/.test(tags) ? "vlan" : tags.includes(".") ? "qinq" : "untagged";

/** The positions of the space "port-use". These two are neighbours, so one search finds both. */
const [LAG_MEMBER, WHOLE_PORT] = ["link", "port"];

const whereIs = ({ source, at }: ClaimRow): string => source + at;

/** Notes that two names likely mean one PE. Two that the inventory has are known to be one, or to be two. */
export function tieNames(review: Review, at: string, one: string, other: string): void {
  if (one === other || (review.pe(one).isInInventory && review.pe(other).isInInventory)) return;
  review.claim({ space: "tied-name", scope: one, value: other, at, mode: "note" });
  review.claim({ space: "tied-name", scope: other, value: one, at, mode: "note" });
}

/** The port under every name that its PE has or is likely to have. */
function likelyPorts(review: Review, { at, port, otherNames }: PortUse): Port[] {
  const own = review.pe(port.element);
  const given = [port.element, ...otherNames];
  const tied = given.flatMap((name) => review.tiedNames(name, at));
  const pes = [...otherNames, ...tied]
    .map((name) => review.pe(name))
    .filter((pe) => !(pe.isInInventory && own.isInInventory));
  return distinct([own, ...pes].flatMap(({ names }) => names)).map((element) => ({ element, name: port.name }));
}

const useScope = (port: Port): string => portScope({ ...port, name: commonName(port.name) });

/** Its value says whose it is, since a note has no owner. */
function noteUse(review: Review, { at, holder, port }: PortUse, position: string): void {
  const value = `${holder} ${port.name}`;
  review.claim({ space: "port-use", scope: useScope(port), order: position, value, at, mode: "note" });
}

const holderOfClaim = ({ space, owner, value }: ClaimRow): string =>
  space.startsWith("port-use/") ? (value.split(" ", 1)[0] ?? "") : owner;

/** All that is on these ports, whatever its tags. */
const searchesForAll = (ports: Port[]): ClaimSearch[] =>
  ports.flatMap((port) => [
    { space: "port-use" as const, scope: useScope(port) },
    ...TAG_SPACES.map((space) => ({ space, scope: useScope(port) })),
  ]);

/** Holders whose tags take in these, or lie within them: a VLAN as a whole, and the QinQ pairs that have it outside. */
export function searchesForOverlap(port: Port, tags: string): ClaimSearch[] {
  const [, outer, inner] = /^(\d+)(?:\.(\d+))?/.exec(tags) ?? [];
  if (outer === undefined) return [];
  const scope = useScope(port);
  // "/" follows "." in ASCII.
  const pairs: [string, string] = inner === undefined ? [`${outer}.`, `${outer}/`] : [`${outer}.%`, `${outer}.*`];
  return [
    { space: "qinq", scope, positions: pairs },
    { space: "port-use", scope, positions: [`tags ${tags === outer ? pairs[0] : outer}`, `tags ${pairs[1]}`] },
    // The notes of the pairs themselves have no owner.
    ...(tags === outer ? [] : [{ space: "vlan" as const, scope, value: outer, besides: "" }]),
  ];
}

const tagsOfClaim = ({ space, position, value }: ClaimRow): string =>
  space.startsWith("port-use/") ? position.slice("tags ".length) : value;

function judgeOverlap({ at, holder, port }: PortUse, tags: string, found: ClaimRow[]): Finding | undefined {
  const rival = found.find(
    (claim) => ![holder, ""].includes(holderOfClaim(claim)) && serviceOf(claim.source) !== serviceOf(at),
  );
  return (
    rival && {
      rule: "outer-vlan-shared",
      message: `${whereIs(rival)} has the tags ${tagsOfClaim(rival)} on ${portScope(port)}, and this has ${tags}. Unless the port tells them apart by TPID, the QinQ pair takes frames from the holder of the whole VLAN. Choose another outer VLAN.`,
    }
  );
}

/** `isClaimed` says that the tags are claimed on the port, so that a holder under the very same name is a conflict. */
export function checkSimilar(review: Review, use: PortUse, tags: string, isClaimed = true): void {
  const { at, holder, port } = use;
  const ports = likelyPorts(review, use);
  const exact = new Set(isClaimed ? scopesOf(review, port) : []);
  const isExact = ({ space, value }: ClaimRow): boolean =>
    isClaimed &&
    review.pe(port.element).names.some((element) => space === `port-use/${useScope({ ...port, element })}`) &&
    value.endsWith(` ${port.name}`);
  const plainScopes = ports.map(useScope).filter((scope) => !exact.has(scope));
  review.checkClaims({
    at,
    searches: [
      ...ports.map(
        (one): ClaimSearch => ({
          space: "port-use",
          scope: useScope(one),
          positions: [`tags ${tags}`, `tags ${tags}`],
        }),
      ),
      ...plainScopes.map((scope) => ({ space: spaceOfTags(tags), scope, value: tags })),
      ...ports.flatMap((one) => searchesForOverlap(one, tags)),
    ],
    judge(found) {
      const { same = [], overlapping = [] } = Object.groupBy(found, (claim) =>
        tagsOfClaim(claim) === tags ? "same" : "overlapping",
      );
      const rival = same.find((claim) => ![holder, ""].includes(holderOfClaim(claim)) && !isExact(claim));
      if (!rival) return judgeOverlap(use, tags, overlapping);
      const advice =
        "If that is the same port, choose other tags. Spell ports alike, and give a PE's names to /v1/inventory.";
      return {
        rule: "similar-port",
        message: `${whereIs(rival)} has the same tags (${tags}) on what is likely the same port as ${portScope(port)}. ${advice}`,
      };
    },
  });
}

/** Finds what takes all of a port, by itself or as a link of a LAG. */
export const searchForTakers = (port: Port): ClaimSearch => ({
  space: "port-use",
  scope: useScope(port),
  positions: [LAG_MEMBER, WHOLE_PORT],
});

/** Whether the port is another service's as a whole, or a link of a LAG. */
function checkTaken(review: Review, use: PortUse): void {
  const { at, holder, port } = use;
  const isOther = (claim: ClaimRow): boolean =>
    holderOfClaim(claim) !== holder && (claim.position === LAG_MEMBER || serviceOf(claim.source) !== serviceOf(at));
  review.checkClaims({
    at,
    searches: likelyPorts(review, use).map(searchForTakers),
    judge(found) {
      const rival = found.find(isOther);
      if (!rival) return undefined;
      return rival.position === LAG_MEMBER
        ? {
            rule: "lag-member-used",
            message: `${portScope(port)} is a link of the LAG at ${whereIs(rival)}. Use the LAG, or another port.`,
          }
        : {
            rule: "whole-port-shared",
            message: `${whereIs(rival)} uses all of ${portScope(port)}. Give that an encapsulation, or use another port.`,
          };
    },
  });
}

/** `isAlsoInLag` is set where the access names the LAG beside this port, which may then well be one of its links. */
export function holdTags(review: Review, use: PortUse, encapsulation: Encapsulation, isAlsoInLag = false): void {
  const { at, holder: owner, port } = use;
  const [tags, vlan] = [tagsOf(encapsulation), outerVlan(encapsulation)];
  if (tags === undefined) return;
  const space = spaceOfTags(tags);
  review.claim({ space, ...onPort(review, port), value: tags, at, owner, mode: "exclusive" });
  if (vlan !== undefined && space === "qinq")
    review.claim({ space: "vlan", scope: portScope(port), at, value: vlan, mode: "note" });
  // A port that has its common name is found by the claim above.
  if (commonName(port.name) !== port.name) noteUse(review, use, `tags ${tags}`);
  checkSimilar(review, use, tags);
  if (!isAlsoInLag) checkTaken(review, use);
}

/** Keeps draws for a port off the VLANs of its sub-interfaces. `ports` are the names of one holder's port. */
export function noteParentPorts(review: Review, at: string, ports: Port[], encapsulation: Encapsulation): void {
  const value = outerVlan(encapsulation);
  const held = ports.map(portScope);
  for (const port of ports) {
    const scope = portScope({ ...port, name: parentInterface(port.name) });
    if (value !== undefined && !held.includes(scope)) review.claim({ space: "vlan", scope, at, value, mode: "note" });
  }
}

/** A sub-interface has one encapsulation and is in one service. Two holders with the same tags have met elsewhere. */
export function holdUnit(review: Review, use: PortUse, unit: string, tags: string): void {
  const { at, holder, port } = use;
  const [prefix, own] = [`unit ${unit} `, `unit ${unit} ${tags}`];
  noteUse(review, use, own);
  review.checkClaims({
    at,
    searches: likelyPorts(review, use).map((one) => ({
      space: "port-use",
      scope: useScope(one),
      positions: [prefix, `${prefix}~`],
    })),
    judge(found) {
      const rival = found.find(
        (claim) =>
          claim.position !== own && holderOfClaim(claim) !== holder && serviceOf(claim.source) !== serviceOf(at),
      );
      return (
        rival && {
          rule: "sub-interface-shared",
          message: `${whereIs(rival)} is on the sub-interface ${unit} of ${portScope({ ...port, name: parentInterface(port.name) })} too, with the tags ${rival.position.slice(prefix.length)}. Give each service its own.`,
        }
      );
    },
  });
}

/** With no encapsulation, an access takes all of a port. On a sub-interface it likely takes the VLAN of that name. */
export function holdWithoutTags(review: Review, use: PortUse): void {
  const { at, holder, port } = use;
  const unit = tagsByName(port.name);
  if (unit !== undefined) {
    const scope = portScope({ ...port, name: parentInterface(port.name) });
    review.claim({ space: "vlan", scope, at, value: Number.parseInt(unit, 10), mode: "note" });
    noteUse(review, use, `tags ${unit}`);
    checkSimilar(review, use, unit, false);
    checkTaken(review, use);
    return;
  }
  noteUse(review, use, WHOLE_PORT);
  review.checkClaims({
    at,
    searches: searchesForAll(likelyPorts(review, use)),
    judge(found) {
      const others = found.filter((claim) => ![holder, ""].includes(holderOfClaim(claim)));
      const lag = others.find(({ position }) => position === LAG_MEMBER);
      const rival = others.find(({ source }) => serviceOf(source) !== serviceOf(at));
      if (lag)
        return {
          rule: "lag-member-used",
          message: `${portScope(port)} is a link of the LAG at ${whereIs(lag)}. Use the LAG, or another port.`,
        };
      return (
        rival && {
          rule: "whole-port-shared",
          message: `With no encapsulation this takes all of ${portScope(port)}, which ${whereIs(rival)} uses too. Give it a VLAN, or use another port.`,
        }
      );
    },
  });
}

export function holdMemberLink(review: Review, use: PortUse): void {
  const { at, holder, port } = use;
  noteUse(review, use, LAG_MEMBER);
  review.checkClaims({
    at,
    searches: searchesForAll(likelyPorts(review, use)),
    judge(found) {
      const rival = found.find(
        (claim) => claim.position !== LAG_MEMBER && ![holder, ""].includes(holderOfClaim(claim)),
      );
      return (
        rival && {
          rule: "lag-member-used",
          message: `${whereIs(rival)} uses the LAG's link ${portScope(port)} as a port of its own. Move it to the LAG, or to another port.`,
        }
      );
    },
  });
}

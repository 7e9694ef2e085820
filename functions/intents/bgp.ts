// RDs and route targets: what the L2NM and the L3NM have in common.
import { isIpv4 } from "./addresses.ts";
import { type At, distinct, identityName, type L2Node, type L2Profile, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

export type RdChoice = Pick<L2Profile, "rd" | "rd-suffix" | "rd-auto" | "rd-auto-suffix" | "no-rd">;
export type VpnTarget = At<L2Profile, ["vpn-target"]>;
type RtAuto = At<L2Profile, ["wirebook-allocation:rt-auto"]>;

export const RD_MEMBERS = ["rd", "rd-suffix", "rd-auto", "rd-auto-suffix", "no-rd"] as const;

export interface Targets {
  importTargets: string[];
  exportTargets: string[];
  /** Those of either that are drawn or derived. */
  automaticTargets: string[];
}

/** One VPN instance on one PE: a node under one of its active profiles, or under none. */
export interface VpnInstance extends Targets {
  node: string;
  /** Of its active profile, else of its node. */
  path: string;
  profile: string | undefined;
  role: string | undefined;
  asn: number;
  /** The RD choice that applies. */
  rdChoice: Placed<RdChoice> | undefined;
  /** What a suffix is appended to, with its colon. */
  rdBase: string;
  rd: string | undefined;
  /** Where it has an RD of its own, if the automatic one that it inherits is taken on its PE. */
  ownRdPath: string;
  /** It asks for route targets or names a policy, even if it has no value yet. */
  asksTargets: boolean;
  /** A policy may import and export more than the route targets show. */
  hasPolicy: boolean;
}

export const isHubAndSpoke = (topology: string | undefined): boolean =>
  identityName(topology)?.startsWith("hub-spoke") ?? false;

/** Only hub-spoke-disjoint parts them (RFC 9181). */
export const hubsReachEachOther = (topology: string | undefined): boolean => identityName(topology) === "hub-spoke";

/** The first of these that makes a choice. */
export const firstRdChoice = (...levels: (Placed<RdChoice | undefined> | undefined)[]): Placed<RdChoice> | undefined =>
  levels.find((level): level is Placed<RdChoice> => RD_MEMBERS.some((member) => level?.value?.[member] !== undefined));

export function rdBaseOf(routerId: string | undefined, neId: string | undefined, asn: number, own?: OwnRd): string {
  if (own?.["rd-base"] !== undefined) return own["rd-base"];
  const address = [routerId, neId].find(isIpv4);
  return address ? `1:${address}:` : `${asn > 0xffff ? 2 : 0}:${asn}:`;
}

function chosenRd(choice: RdChoice | undefined, base: string): string | undefined {
  const suffix = choice?.["rd-suffix"] ?? choice?.["rd-auto-suffix"]?.["auto-assigned-rd-suffix"];
  return suffix === undefined ? (choice?.rd ?? choice?.["rd-auto"]?.["auto-assigned-rd"]) : base + suffix;
}

type OwnRd = At<L2Node, ["wirebook-allocation:own-rd"]>;

export const OWN_RD = "wirebook-allocation:own-rd";

export const FIRST_PROFILE = "wirebook-allocation:first-profile";

/** A node's active profiles, with the one that it has kept as its first in front. */
export function withFirst<Profile extends { "profile-id": string }>(
  node: { [FIRST_PROFILE]?: string },
  actives: Profile[] | undefined,
): Profile[] | undefined {
  const isFirst = (profile: Profile): number => Number(profile["profile-id"] === node[FIRST_PROFILE]);
  return node[FIRST_PROFILE] === undefined ? actives : actives?.toSorted((a, b) => isFirst(b) - isFirst(a));
}

export const isAutomatic = (choice: RdChoice | undefined): boolean =>
  choice?.["rd-auto"] !== undefined || choice?.["rd-auto-suffix"] !== undefined;

export const isSuffixed = (choice: RdChoice | undefined): boolean =>
  choice?.["rd-suffix"] !== undefined || choice?.["rd-auto-suffix"] !== undefined;

/** An RD of the VRF's own takes the place of an automatic one. */
export const resolveRd = (choice: RdChoice | undefined, base: string, own?: OwnRd): string | undefined =>
  (isAutomatic(choice) ? own?.["auto-assigned-rd"] : undefined) ?? chosenRd(choice, base);

/** Hubs and spokes get a crossed pair (RFC 4364, 4.3.5). */
export function resolveTargets(
  targets: VpnTarget[],
  automatic: RtAuto | undefined,
  role: string | undefined,
  topology: string | undefined,
): Targets {
  const listed = (excluded: string): string[] =>
    targets.flatMap((target) =>
      target["route-target-type"] === excluded
        ? []
        : (target["route-targets"] ?? []).map((entry) => entry["route-target"]),
    );
  const hub = automatic?.["auto-assigned-rt"];
  const spoke = automatic?.["auto-assigned-spoke-rt"] ?? hub;
  const isPartedHub = role === "hub-role" && !hubsReachEachOther(topology);
  const [imported, exported] = role === "spoke-role" ? [[hub], [spoke]] : [isPartedHub ? [spoke] : [hub, spoke], [hub]];
  return {
    importTargets: distinct([...listed("export"), ...imported]),
    exportTargets: distinct([...listed("import"), ...exported]),
    automaticTargets: distinct([...imported, ...exported]),
  };
}

/** Draws and claims what one level of a service asks for. `instances` are those to which its choice applies. */
export function holdRd(
  review: Review,
  owner: string,
  { path, value }: Placed<RdChoice>,
  instances: VpnInstance[],
): void {
  const { rd, "rd-suffix": suffix, "rd-auto": auto, "rd-auto-suffix": autoSuffix } = value;
  if (rd !== undefined) review.claim({ space: "rd", value: rd, at: `${path}/rd`, mode: "exclusive", owner });
  if (suffix !== undefined) review.claim({ space: "rd-suffix", value: suffix, at: `${path}/rd-suffix`, mode: "note" });
  if (auto) {
    review.draw({
      at: `${path}/rd-auto/auto-assigned-rd`,
      kind: "rd",
      pool: auto["rd-pool-name"] ?? "default-rd",
      mode: "exclusive",
      owner,
    });
  }
  if (autoSuffix) {
    const rdBases = distinct(
      instances.filter(({ rdChoice }) => rdChoice?.path === path).map(({ rdBase }) => `${rdBase}0`),
    );
    const pool = autoSuffix["rd-pool-name"] ?? "default-rd-suffix";
    review.draw({
      at: `${path}/rd-auto-suffix/auto-assigned-rd-suffix`,
      kind: "rd-suffix",
      pool,
      mode: "note",
      owner,
      rdBases,
    });
  }
}

/**
 * Profiles of one service that draw from one pool share their route targets, or a hub and its spokes would not meet.
 * So the route targets are the service's, and outlive any of the `former` profiles, which it had before this commit.
 */
export function drawTargets(
  review: Review,
  owner: string,
  topology: string | undefined,
  profiles: Placed<{ "wirebook-allocation:rt-auto"?: RtAuto }>[],
  former: Placed<unknown>[],
): void {
  const asking = profiles.flatMap(({ path, value: { "wirebook-allocation:rt-auto": auto } }) =>
    auto ? [{ path: `${path}/wirebook-allocation:rt-auto`, pool: auto["rt-pool-name"] ?? "default-route-target" }] : [],
  );
  for (const [pool, members] of Map.groupBy(asking, (member) => member.pool)) {
    for (const leaf of isHubAndSpoke(topology)
      ? ["auto-assigned-rt", "auto-assigned-spoke-rt"]
      : ["auto-assigned-rt"]) {
      const leaves = members.map(({ path }) => `${path}/${leaf}`);
      const keeps = [...leaves, ...former.map(({ path }) => `${path}/wirebook-allocation:rt-auto/${leaf}`)]
        .map((candidate) => review.held(candidate))
        .find((held) => held?.pool === pool);
      const at = leaves.find((candidate) => review.previous(candidate)?.pool === pool) ?? leaves[0] ?? "";
      // It is free when drawn. Another service may import it afterwards, as an extranet.
      const drawn = review.draw({ at, kind: "route-target", pool, mode: "shared", owner, keeps });
      if (drawn) for (const other of leaves) review.assign(other, drawn);
    }
  }
}

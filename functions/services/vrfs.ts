// Finds or makes the node, and the profile, that serve a site on a PE.
// A role belongs to a node in the L2NM and to a profile in the L3NM, so a hub and a spoke on one PE are two nodes.
import type { ServiceKind, Site } from "../../schema/contracts/services.ts";
import { isIpv4 } from "../intents/addresses.ts";
import { elementOfNode } from "../intents/attachment.ts";
import { RD_MEMBERS } from "../intents/bgp.ts";
import { pick } from "../intents/inheritance.ts";
import { distinct, identityName, type L2Profile, type L3Profile } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { plainName } from "../pe-names.ts";
import { type AnyAccess, type AnyNode, type AnyService, roleOf } from "../short-form/sites.ts";
import { beyondShortForm } from "./faults.ts";
import { automatic, common, freeName, setMember } from "./members.ts";
import { type PlacedSite, placeMember, type SitePort } from "./ports.ts";

type Profile = L2Profile & L3Profile;

/** The names that differ between the two models. */
export const NAMES = {
  l2vpn: {
    profiles: "global-parameters-profiles/global-parameters-profile",
    actives: "active-global-parameters-profiles/global-parameters-profile",
    profileOfAccess: "active-vpn-node-profile",
  },
  l3vpn: {
    profiles: "vpn-instance-profiles/vpn-instance-profile",
    actives: "active-vpn-instance-profiles/vpn-instance-profile",
    profileOfAccess: "vpn-instance-profile",
  },
} as const;

export const NODES = "vpn-nodes/vpn-node";
export const ACCESSES = "vpn-network-accesses/vpn-network-access";

const listAt = <Entry>(parent: object, path: string): Entry[] =>
  (path.split("/").reduce<unknown>((inner, name) => Reflect.get(Object(inner), name), parent) ?? []) as Entry[];

export const accessesIn = (node: AnyNode): AnyAccess[] => listAt(node, ACCESSES);

const roleIdentity = (role: Site["role"]): string | undefined => role && common(`${role}-role`);

export interface Vrf {
  node: AnyNode;
  profile: string | undefined;
}

/** Over a copy of the service, which it changes. */
export class Vrfs {
  /** The nodes that have lost an access. */
  readonly vacated = new Set<AnyNode>();
  private readonly pes = new Map<AnyNode, string>();
  private readonly reader: RecordReader;
  private readonly kind: ServiceKind;
  private readonly service: AnyService;

  constructor(reader: RecordReader, kind: ServiceKind, service: AnyService) {
    this.reader = reader;
    this.kind = kind;
    this.service = service;
  }

  get nodes(): AnyNode[] {
    return listAt(this.service, NODES);
  }

  get profiles(): Profile[] {
    return listAt(this.service, NAMES[this.kind].profiles);
  }

  activesOf(node: AnyNode): Profile[] {
    return listAt(node, NAMES[this.kind].actives);
  }

  /** In any other, a PE needs pseudowires or identifiers that only an engineer can give. */
  get findsPeers(): boolean {
    return this.kind === "l3vpn" || /^(vpws|mpls|vxlan)-evpn$/.test(identityName(this.service["vpn-type"]) ?? "");
  }

  /** Only automatic route targets follow a role. */
  get followsRoles(): boolean {
    const hasOwnTargets = ({ "bgp-auto-discovery": own }: AnyNode) => own?.["vpn-target"] ?? own?.["auto-rt-enable"];
    const { profiles, nodes } = this;
    return (
      profiles.length > 0 && profiles.every((one) => one["wirebook-allocation:rt-auto"]) && !nodes.some(hasOwnTargets)
    );
  }

  /** `former` is where the site was, if it is no new one. */
  place(site: PlacedSite, port: SitePort, former: Vrf | undefined): Vrf {
    const { role } = site;
    const here = this.nodes
      .filter((node) => this.peOf(node) === port.pe.names[0])
      .sort((a, b) => Number(b === former?.node) - Number(a === former?.node));
    const isFormer = ({ profile }: Vrf): number => Number(profile === former?.profile);
    const withRole = (nodes: AnyNode[]): Vrf[] =>
      nodes
        .flatMap((node) => this.vrfsOf(node))
        .filter((vrf) => this.roleOf(vrf) === role)
        .sort((a, b) => isFormer(b) - isFormer(a));
    // Two spokes in one VRF would reach each other without a hub.
    const isAlone = this.kind === "l3vpn" && role === "spoke";
    const staysIn = ({ node }: Vrf): boolean => node === former?.node && site.stored?.shown.role === role;
    const found = withRole(here).find((vrf) => !isAlone || staysIn(vrf) || accessesIn(vrf.node).length === 0);
    if (found) return found;

    if (!this.findsPeers)
      throw beyondShortForm(placeMember(site), "This service needs more settings for a new PE than an order has.");
    const hasRole = (node: AnyNode): boolean => withRole([node]).length > 0;
    const [peer] = withRole(distinct([former?.node, this.nodes.find(hasRole)]));
    if (!peer && this.nodes.length > 0 && !this.followsRoles)
      throw beyondShortForm(`${site.at}/role`, "This service's route targets were chosen by hand, and follow no role.");
    const emptied = here.find((node) => this.isEmptied(node) && this.followsRoles && this.activesOf(node).length === 1);
    const model =
      peer ?? (emptied && this.vrfsOf(emptied)[0]) ?? former ?? this.nodes.flatMap((one) => this.vrfsOf(one))[0];
    const profile = peer ? peer.profile : this.profileFor(role, model?.profile);
    const node = emptied ?? this.addNode(port, profile, model, here);
    const [active] = this.activesOf(node);
    if (active && profile !== undefined && this.kind === "l3vpn") active["profile-id"] = profile;
    if (this.kind === "l2vpn") setMember(node, "role", roleIdentity(role));
    return { node, profile: active?.["profile-id"] };
  }

  /** A node goes with its last site, unless pseudowires end on it. */
  dropEmptied(): void {
    const kept = this.nodes.filter((node) => !this.findsPeers || !this.isEmptied(node));
    setMember(this.service, NODES, kept);
  }

  private peOf(node: AnyNode): string {
    const pe = this.pes.get(node) ?? this.reader.pe(elementOfNode(this.reader, node) ?? "").names[0];
    this.pes.set(node, pe);
    return pe;
  }

  private isEmptied(node: AnyNode): boolean {
    return this.vacated.has(node) && !node["vpn-network-accesses"];
  }

  private profileNamed(name: string | undefined): Profile | undefined {
    return this.profiles.find((profile) => profile["profile-id"] === name);
  }

  private vrfsOf(node: AnyNode): Vrf[] {
    const actives = this.activesOf(node);
    return actives.length > 0
      ? actives.map((active) => ({ node, profile: active["profile-id"] }))
      : [{ node, profile: undefined }];
  }

  private roleOf({ node, profile }: Vrf): Site["role"] {
    return roleOf(this.kind === "l2vpn" ? node.role : this.profileNamed(profile)?.role);
  }

  /** A profile whose sites all take another role takes it with them, so that their RDs stay. */
  private profileFor(role: Site["role"], like: string | undefined): string | undefined {
    const model = this.profileNamed(like) ?? this.profiles[0];
    if (this.kind === "l2vpn" || !model) return model?.["profile-id"];
    const suited = this.profiles.find((profile) => roleOf(profile.role) === role);
    const isUsed = this.nodes.some(
      (node) => !this.isEmptied(node) && this.activesOf(node).some((one) => one["profile-id"] === model["profile-id"]),
    );
    if (suited) return suited["profile-id"];
    const taken = this.profiles.map((profile) => profile["profile-id"]);
    const profile = isUsed ? { ...structuredClone(model), "profile-id": freeName(role ?? "main", taken) } : model;
    setMember(profile, "role", roleIdentity(role));
    if (!isUsed) return profile["profile-id"];
    for (const member of RD_MEMBERS) delete profile[member];
    profile["rd-auto-suffix"] = automatic();
    setMember(this.service, NAMES.l3vpn.profiles, [...this.profiles, profile]);
    return profile["profile-id"];
  }

  /** It has the route targets of the `model`, if that has its own. `here` are the other nodes on the PE. */
  private addNode(port: SitePort, profile: string | undefined, model: Vrf | undefined, here: AnyNode[]): AnyNode {
    const taken = this.nodes.map((node) => node["vpn-node-id"]);
    const element = plainName(port.element);
    const node = {
      "vpn-node-id": freeName(element, taken),
      "ne-id": port.element,
    } as AnyNode;
    const routerId = isIpv4(port.routerId) ? port.routerId : undefined;
    if (routerId && routerId !== port.element) node["router-id"] = routerId;

    const base = this.profileNamed(profile);
    const modelActive = model && this.activesOf(model.node).find((one) => one["profile-id"] === model.profile);
    const own = structuredClone(
      this.kind === "l2vpn"
        ? pick(model?.node["bgp-auto-discovery"], ["vpn-id", "auto-rt-enable", "vpn-target", "vpn-policies"])
        : pick(modelActive, ["address-family"]),
    ) as Profile;
    // A suffix makes an RD of the PE's own only together with its address.
    const hasAddress = routerId !== undefined || isIpv4(port.element);
    const hasRd = RD_MEMBERS.some((member) => base?.[member] !== undefined);
    const isShared = here.some((other) => this.vrfsOf(other).some((vrf) => vrf.profile === profile));
    if (!hasAddress && (!hasRd || base?.["rd-auto-suffix"])) own["rd-auto"] = automatic();
    else if (!hasRd || (base?.["rd-auto-suffix"] && isShared))
      own["rd-auto-suffix"] = structuredClone(base?.["rd-auto-suffix"]) ?? automatic();

    const isDiscovered = this.kind === "l2vpn" && this.service["bgp-ad-enabled"] && Object.keys(own).length > 0;
    if (isDiscovered) setMember(node, "bgp-auto-discovery", own);
    if (profile !== undefined)
      setMember(node, NAMES[this.kind].actives, [{ "profile-id": profile, ...(this.kind === "l3vpn" && own) }]);
    setMember(this.service, NODES, [...this.nodes, node]);
    return node;
  }
}

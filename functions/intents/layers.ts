// What a VPN node and its accesses inherit, in terms that the L2NM and the L3NM share.
import type { SchemaNode } from "../../yang/engine/schema.ts";
import type { VpnInstance } from "./bgp.ts";
import { type Layer, omit } from "./inheritance.ts";
import type { Placed } from "./models.ts";

export interface NodeLayers {
  /** The schema of the service's profiles, in whose names parameters are given. */
  profile: SchemaNode;
  /** One for each active profile, and at least one. */
  instances: { instance: VpnInstance; routerId: string | undefined; parameters: Layer[] }[];
  accesses: {
    access: Placed<{ id: string }>;
    /** Those of its instance, then what the access itself sets of them. */
    parameters: Layer[];
    /** The parameters of its instance that an access has a place for, under the names that they have there. */
    members: Layer[];
  }[];
}

/** A profile, if there is one, as a layer of parameters. */
export const profileLayer = (profile: Layer | undefined, without: string[] = []): Layer[] =>
  profile ? [{ path: profile.path, value: omit(profile.value, ["profile-id", ...without]) }] : [];

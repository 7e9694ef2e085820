// The EVI of an EVPN, and the VNI of a service of either model. Each is unique within the tenant.
import type { L2Service, L3Service, Placed } from "./models.ts";
import type { Review } from "./review.ts";

const ALL_24_BITS: [string, string] = ["1", "16777215"];

export function holdEvi(review: Review, { path, value }: Placed<L2Service>): void {
  const [hold, at] = [{ mode: "exclusive", owner: path } as const, `${path}/wirebook-allocation:evi`];
  const given = value["wirebook-allocation:evi"];
  if (given !== undefined) review.claim({ ...hold, space: "evi", value: given, at });
  if (value["wirebook-allocation:evi-auto"])
    review.draw({ ...hold, at: `${at}-auto/auto-assigned-evi`, kind: "evi", range: ALL_24_BITS });
}

export function holdVni(review: Review, { path, value }: Placed<L2Service | L3Service>): void {
  const [hold, at] = [{ mode: "exclusive", owner: path } as const, `${path}/wirebook-allocation:vni`];
  const [given, auto] = [value["wirebook-allocation:vni"], value["wirebook-allocation:vni-auto"]];
  if (given !== undefined) review.claim({ ...hold, space: "vni", value: given, at });
  const pool = auto?.["vni-pool-name"];
  const source = pool === undefined ? { pool: "default-vni", range: ALL_24_BITS } : { pool };
  if (auto) review.draw({ ...hold, ...source, at: `${at}-auto/auto-assigned-vni`, kind: "vni" });
}

// Demo mode: a short-lived tenant with a small network and a simulated controller.
import circuit from "../../examples/attachment-circuit.json" with { type: "json" };
import l3vpn from "../../examples/l3vpn.json" with { type: "json" };
import evpn from "../../examples/mpls-evpn.json" with { type: "json" };
import snooping from "../../examples/snooping.json" with { type: "json" };
import vpws from "../../examples/vpws.json" with { type: "json" };
import type { PeEntry } from "../../schema/contracts/inventory.ts";
import { Decoder } from "../../yang/engine/decode.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import { limitSandboxRate } from "../auth/floods.ts";
import { SANDBOX_QUOTAS } from "../auth/quotas.ts";
import { sessionOf } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import { rowsOf } from "../inventory/rows.ts";
import { storePes } from "../inventory/write.ts";
import { refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { violates } from "../store/errors.ts";
import { ROOT } from "../store/layout.ts";
import { limitSandboxes, type TenantRow } from "../store/tenants.ts";
import { wakeUp } from "../webhooks/delivery.ts";
import { addWebhooks } from "../webhooks/endpoints.ts";
import { newSecret, SIMULATED } from "../webhooks/secrets.ts";
import { chooseShard, createTenant, deleteTenant, requireTenant } from "./tenants.ts";

/** Reserved for documentation (RFC 5398). */
const SANDBOX_ASN = 64500;

/** The ports of all examples and of the console's templates. The example order is for the customer Acme. */
const PORTS: PeEntry["ports"] = [
  ...Array.from({ length: 10 }, (_, number) => ({
    name: `xe-0/0/${number}`,
    speed: "10G",
    ...(number === 2 && { vlans: "100-199", customers: ["Acme"] }),
  })),
  { name: "xe-0/1/0", speed: "10G" },
  ...["ae0", "ae1", "ae2", "ae3"].map((name) => ({ name, speed: "20G" })),
];

/** Two list no ports, so that a visitor can make up any there without a warning. */
const PES: PeEntry[] = [
  { name: "192.0.2.11", ports: PORTS },
  { name: "192.0.2.12" },
  { name: "192.0.2.13", ports: PORTS },
  { name: "192.0.2.14" },
];

/** A local server delivers to private addresses, so a page from the Internet must not get a token of it. */
function requireLocalPage({ headers, url }: Request): void {
  const origin = headers.get("origin");
  if (
    origin !== null &&
    origin !== new URL(url).origin &&
    !/^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin)
  )
    throw refusal(
      403,
      "access-denied",
      "A local server gives a sandbox only to a page that is served on this machine.",
    );
}

export async function createSandbox(runtime: Runtime, request: Request): Promise<{ row: TenantRow; token: string }> {
  const { WIREBOOK_DEMO, WIREBOOK_MAX_SANDBOXES, WIREBOOK_SANDBOX_SECONDS } = runtime.settings;
  if (!WIREBOOK_DEMO)
    throw refusal(404, "operation-not-supported", "This deployment offers no sandboxes. Ask its operator for a token.");
  if (runtime.settings.WIREBOOK_LOCAL) requireLocalPage(request);
  await limitSandboxRate(runtime, request);
  const db = chooseShard(runtime);
  const order = {
    name: "Sandbox",
    asn: SANDBOX_ASN,
    quotas: SANDBOX_QUOTAS,
    expiresAt: Date.now() + WIREBOOK_SANDBOX_SECONDS * 1000,
  };
  const { row, token } = await createTenant(db, order, [limitSandboxes(WIREBOOK_MAX_SANDBOXES)]).catch((error) => {
    throw violates(error, "guard_full")
      ? refusal(429, "resource-denied", "All sandboxes are taken. Try again later.", "", { "Retry-After": "600" })
      : error;
  });
  try {
    const sessionFor = (tenant: TenantRow) => sessionOf(runtime, db, tenant, "owner", "sandbox set-up");
    await storePes(
      sessionFor(row),
      PES.map((pe) => rowsOf(pe)),
    );
    const session = sessionFor((await requireTenant(runtime, row.id)).row);
    await addWebhooks(session, [{ url: SIMULATED, filter: {}, secret: newSecret() }]);
    const edits = [evpn, l3vpn, vpws, snooping, circuit].map(
      (example): Edit => ({ operation: "merge", path: [], value: new Decoder().members(ROOT, example) }),
    );
    await commit(session, { edits });
    wakeUp(runtime, row.id, session.woken);
    return { row: (await requireTenant(runtime, row.id)).row, token };
  } catch (error) {
    await deleteTenant(db, row.id);
    throw error;
  }
}

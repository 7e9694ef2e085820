// Changed records as rows, within the limits on their size.
import { isEmpty, type Members } from "../../../yang/engine/data.ts";
import { partitionSecrets } from "../../../yang/engine/secrets.ts";
import type { Session } from "../../auth/session.ts";
import { byteLength } from "../../byte-length.ts";
import { refusal } from "../../refusal.ts";
import type { RecordWrite } from "../../store/commits.ts";
import { packHolds } from "../../store/holds.ts";
import { toKey } from "../../store/keys.ts";
import { JsonText } from "../../store/lists.ts";
import type { RecordChange } from "../plan.ts";

const MAX_RECORD_BYTES = 1_500_000;
/** D1's rows end at 2,000,000 bytes. */
const MAX_RECORD_WITH_HOLDS_BYTES = 1_900_000;

const LABELS = ["vpn-name", "vpn-description", "description"];

export async function toRow(
  { runtime, tenant }: Session,
  record: NonNullable<RecordChange["after"]>,
  back: number | null,
  order: number,
): Promise<RecordWrite> {
  const { path, config, cut, steps } = record;
  const { chosen, rest } = partitionSecrets(record.node, config);
  const body = JSON.stringify(rest);
  const secrets = chosen ? await runtime.vault.seal(tenant.id, JSON.stringify(chosen)) : null;
  const assigned = isEmpty(record.assigned as Members) ? null : JSON.stringify(record.assigned);
  const holds = packHolds(record.holds);
  const size = byteLength(body) + byteLength(secrets) + byteLength(assigned);
  if (
    size > MAX_RECORD_BYTES ||
    size + byteLength(holds) + 4 * path.length > MAX_RECORD_WITH_HOLDS_BYTES ||
    path.length > 4096
  ) {
    const limit =
      path.length > 4096
        ? "The path of a record may have 4096 characters"
        : "One record may hold 1.5 MB, and 1.9 MB with its claims";
    throw refusal(413, "too-big", `${limit}. Shorten it, or spread it over several.`, path.slice(0, 4096));
  }
  // A record that has no room for its placement is judged as a whole.
  const placement = record.placement ?? null;
  const hasRoom = size + byteLength(holds) + byteLength(placement) + 4 * path.length <= MAX_RECORD_BYTES;
  const name = steps.at(-1)?.keys?.join(",") ?? record.node.name;
  const label = [name, ...LABELS.map((member) => config[member] ?? "")].map((text) =>
    String(text).replaceAll("\n", " ").slice(0, 1000).toWellFormed(),
  );
  return {
    key: toKey(path),
    intent: toKey(record.intent),
    back,
    size,
    order,
    secrets,
    body: new JsonText(body),
    assigned: assigned === null ? null : new JsonText(assigned),
    holds: holds === null ? null : new JsonText(holds),
    placement: placement !== null && hasRoom ? new JsonText(placement) : null,
    element: record.element ?? null,
    kind: cut.kind ?? null,
    customer: cut.kind
      ? ((config["customer-name"] as string | undefined)?.slice(0, 1000).toWellFormed() ?? null)
      : null,
    label: cut.kind ? label.join("\n") : null,
  };
}

// Step 4: only an owner changes a node that NACM marks (RFC 8341), however a write reaches it.
import { diff } from "../../yang/engine/diff.ts";
import { partitionBy } from "../../yang/engine/partition.ts";
import type { Session } from "../auth/session.ts";
import { refusal } from "../refusal.ts";
import type { ConfigRecord } from "../store/layout.ts";
import type { Draft } from "./validate.ts";

const partitionMarked = partitionBy((node) => node.nacm !== undefined);

export function authorize({ role }: Session, { edited }: Draft): void {
  if (role === "owner") return;
  for (const [path, { before, after }] of edited) {
    const { node } = (after ?? before) as ConfigRecord;
    const [old, marked] = [before, after].map((record) => partitionMarked(node, record?.config ?? {}).chosen);
    const differing =
      old || marked
        ? diff(node, old ?? {}, marked ?? {}, path).find((change) => !node.keys.includes(change.node))
        : undefined;
    const target = node.nacm ? path : differing?.target;
    if (target)
      throw refusal(
        403,
        "access-denied",
        `Only an owner may change ${target}, which the model reserves for the provider.`,
        target,
      );
  }
}

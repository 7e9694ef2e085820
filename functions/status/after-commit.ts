// Learned snooping goes when its service stops snooping, or its node moves to another PE.
import type { Members } from "../../yang/engine/data.ts";
import { differs } from "../commit/draft.ts";
import type { RecordChange } from "../commit/plan.ts";
import { PROTOCOLS, type Protocol, snoopingMember } from "../intents/snooping/protocols.ts";
import type { Statement } from "../store/database.ts";
import { subtree } from "../store/keys.ts";
import { deleteLearned } from "../store/learned.ts";

function lapses({ location, before, after }: RecordChange, protocol: Protocol): boolean {
  if (!before || !after) return false;
  if (location.cut.name === "l2vpn-node") return differs(["ne-id"], before.config, after.config);
  const member = snoopingMember(protocol);
  return differs([member], before.config, after.config) && !(after.config[member] as Members | undefined)?.enabled;
}

export const forgetLearned = (tenant: string, changes: RecordChange[]): Statement[] =>
  PROTOCOLS.flatMap((protocol) =>
    deleteLearned(
      tenant,
      protocol,
      changes.filter((change) => lapses(change, protocol)).map(({ location }) => subtree(location.path)),
    ),
  );

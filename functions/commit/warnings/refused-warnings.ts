// A tenant's setting `refuse` makes some warnings refuse the write that brings them about.
import type { Session } from "../../auth/session.ts";
import { RULES_ACROSS_INTENTS, RULES_OF_A_SERVICE } from "../../intents/rules.ts";
import { type Objection, Refusal, type Warning } from "../../refusal.ts";
import { forbidAll, type Statement } from "../../store/database.ts";
import { locationOf } from "../../store/layout.ts";
import { selectMoved } from "../../store/records.ts";
import { selectTenant } from "../../store/tenants.ts";
import type { Batch } from "../build.ts";
import { ValuesTaken } from "../round.ts";
import { standingWarnings } from "./standing.ts";
import type { FoundWarning } from "./store-warnings.ts";

const keyOf = ({ rule, path, message }: Warning): string => `${rule} ${path} ${message}`;

const kindOf = ({ rule, path }: Warning): string => `${rule} ${locationOf(path).intent}`;

/** A warning that stood can move or be reworded, as when the node or the holder that it named goes. It is not new then. */
function broughtAbout(found: FoundWarning[], before: Warning[], edited: Set<string>): FoundWarning[] {
  const [stood, stands] = [new Set(before.map(keyOf)), new Set(found.map(keyOf))];
  const gone = Map.groupBy(
    before.filter((warning) => !stands.has(keyOf(warning))),
    kindOf,
  );
  return found.filter((warning) => {
    if (warning.isNew) return true;
    if (stood.has(keyOf(warning))) return false;
    const mayHaveMoved = RULES_OF_A_SERVICE.includes(warning.rule) || !edited.has(locationOf(warning.path).path);
    return !(mayHaveMoved && gone.get(kindOf(warning))?.pop());
  });
}

/** Returns queries that find something once the verdict may no longer hold. */
export async function requireNoRefusedWarning(session: Session, batch: Batch): Promise<Statement[]> {
  const { refused, warnings, checks, reviewed, objections } = batch;
  if (refused.length === 0 || objections.length > 0) return [];
  const { db, tenant } = session.store;
  const { answers, current, taken } = await db.batch({
    stale: forbidAll("stale", checks.stale),
    taken: checks.taken,
    answers: warnings.queries,
    current: selectTenant(tenant),
  });
  if (taken.length > 0) throw new ValuesTaken(taken);
  const found = warnings.judge(answers).filter(({ rule, isNew }) => refused.includes(rule) && isNew !== false);
  const before = found.length > 0 && reviewed.length > 0 ? await standingWarnings(session, reviewed) : [];
  const fresh = broughtAbout(found, before, new Set(batch.edited));
  if (fresh.length > 0) {
    const refuse = ({ rule, path, message }: Warning): Objection => ({
      rule,
      path,
      tag: "invalid-value",
      appTag: rule,
      message: `${message} This tenant refuses writes that draw the warning ${rule}.`,
    });
    throw new Refusal(fresh.map(refuse));
  }
  // Any other commit may change what these rules find, so the write must be the very next one.
  const restsOnOthers = warnings.queries.length > 0 && RULES_ACROSS_INTENTS.some((rule) => refused.includes(rule));
  return restsOnOthers ? [selectMoved(tenant, undefined, current[0]?.configured ?? 0)] : [];
}

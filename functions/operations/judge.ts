// A whole-datastore document, judged alone: the model and the rules, with no store behind them.
import type { Verdict } from "../../schema/contracts/intents.ts";
import type { Members } from "../../yang/engine/data.ts";
import { MAX_FAULTS } from "../../yang/engine/decode.ts";
import type { Input } from "../../yang/engine/input.ts";
import { makeDraft } from "../commit/draft.ts";
import { EMPTY_LEDGER } from "../commit/ledger.ts";
import { makePlan } from "../commit/plan.ts";
import { Reviewer } from "../commit/reviewer.ts";
import type { Objection } from "../refusal.ts";

/** `tree` is what `input` made of the document. `asn` stands in where a service gives none. */
export function judge(tree: Members, { decoder, repairs }: Input, asn: number): Verdict {
  const draft = makeDraft(EMPTY_LEDGER, [{ operation: "replace", path: [], value: tree }], decoder.unreadable);
  const { objections, warnings } = makePlan(EMPTY_LEDGER, draft, new Reviewer(EMPTY_LEDGER, draft, { asn }));
  const errors = [...decoder.faults, ...objections]
    .map(({ path, tag, message, rule }: Objection) => ({
      layer: rule ? ("rule" as const) : ("yang" as const),
      rule,
      path,
      tag,
      message,
    }))
    .sort((a, b) => Number(a.layer === "rule") - Number(b.layer === "rule"));
  return { valid: errors.length === 0, errors: errors.slice(0, MAX_FAULTS), warnings: [...repairs, ...warnings] };
}

// A whole-datastore document, judged alone: the model and the rules, with no store behind them.
import type { Verdict } from "../../schema/contracts/intents.ts";
import type { Members } from "../../yang/engine/data.ts";
import { MAX_FAULTS } from "../../yang/engine/decode.ts";
import type { Input } from "../../yang/engine/input.ts";
import { edit } from "../commit/edit.ts";
import { plan } from "../commit/plan.ts";
import { ReadSet } from "../commit/read-set.ts";
import { review } from "../commit/review.ts";
import { validate } from "../commit/validate.ts";
import { storeWarnings, toWarning } from "../commit/warnings/store-warnings.ts";
import type { Write } from "../commit/write.ts";
import type { Objection } from "../refusal.ts";

const MAX_WARNINGS = 1000;

/** `tree` is what `input` made of the document. `asn` stands in where a service gives none. */
export function judge(tree: Members, { decoder, repairs }: Input, asn: number): Verdict {
  const write: Write = { edits: [{ operation: "replace", path: [], value: tree }], unreadable: decoder.unreadable };
  const nothing = new ReadSet();
  const draft = validate(nothing, edit(nothing, write), write);
  const planned = plan(nothing, draft, review(nothing, draft, { asn, thorough: true }), write);
  const { objections } = planned;
  const warnings = storeWarnings(undefined, nothing, planned).judge([]).slice(0, MAX_WARNINGS).map(toWarning);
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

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
import type { Write } from "../commit/write.ts";
import type { Objection } from "../refusal.ts";

/** `tree` is what `input` made of the document. `asn` stands in where a service gives none. */
export function judge(tree: Members, { decoder, repairs }: Input, asn: number): Verdict {
  const write: Write = { edits: [{ operation: "replace", path: [], value: tree }], unreadable: decoder.unreadable };
  const nothing = new ReadSet();
  const draft = validate(nothing, edit(nothing, write), write);
  const { objections, warnings } = plan(nothing, draft, review(nothing, draft, { asn }), write);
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

// A changed document, sent to a tenant that holds the original, in the smallest PUT that carries the change.
import { isDeepStrictEqual } from "node:util";
import { isMembers } from "../../yang/engine/data.ts";
import { formatStep, stepTo } from "../../yang/engine/path.ts";
import { networkSchema } from "../../yang/models.ts";
import { STRICT } from "../support/client.js";
import { wrapped } from "../support/intents.js";

const onlyDifference = (before, after) => {
  const names = Object.keys({ ...before, ...after }).filter((name) => !isDeepStrictEqual(before[name], after[name]));
  return names.length === 1 ? names[0] : undefined;
};

/** The innermost list entry that holds the whole difference and keeps its keys; else the datastore. */
function smallestPut(before, after) {
  let put = { path: "", body: wrapped(after) };
  for (let [node, path] = [networkSchema.root, ""]; ; ) {
    node = node.children.get(onlyDifference(before, after));
    if (!node || node.type) return put;
    [before, after] = [before[node.member], after[node.member]];
    if (node.kind === "list") {
      const index = Array.isArray(before) && Array.isArray(after) && onlyDifference(before, after);
      [before, after] = [before?.[index], after?.[index]];
    }
    if (!isMembers(before) || !isMembers(after)) return put;
    if (node.keys.some(({ member }) => before[member] !== after[member])) return put;
    path += formatStep(stepTo(node, after));
    if (node.kind === "list") put = { path, body: { [node.qualifiedName]: [after] } };
  }
}

/** Answers with the response, and leaves the tenant holding `before` again. */
export async function tryChange(tenant, before, after) {
  const { path, body } = smallestPut(before, after);
  const response = await tenant.put(path, body, STRICT);
  if (response.status < 300) await tenant.ok("PUT", "", wrapped(before));
  return response;
}

/** POST /v1/validate under strict handling, as the warnings and the errors of each layer. */
export async function verdictOn(tenant, document) {
  const { errors, warnings } = await tenant.ok("POST", "/v1/validate", document, STRICT);
  return { warnings, yang: [], rule: [], ...Object.groupBy(errors, ({ layer }) => layer) };
}

/** The statuses that a write may get, given libyang's verdict on the result and POST /v1/validate's. */
export function statusesFor(isValid, { rule, warnings }) {
  if (!isValid || rule.length > 0) return [400, 409, 412];
  // A reference that needs no instance may dangle from the start, but its target cannot be deleted from under it.
  return warnings.some((warning) => warning.rule === "unknown-target") ? [201, 204, 409] : [201, 204];
}

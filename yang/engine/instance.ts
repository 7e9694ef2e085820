// A place in a data tree, as XPath sees it.
import type { Members, Value } from "./data.ts";
import { type Path, stepTo } from "./path.ts";
import type { Case, Choice, SchemaNode } from "./schema.ts";

export interface Instance {
  node: SchemaNode;
  /** For a list or leaf-list, one entry. */
  value: Value;
  parent: Instance | undefined;
}

export function pathOf(instance: Instance): Path {
  return instance.parent ? [...pathOf(instance.parent), stepTo(instance.node, instance.value)] : [];
}

export const isPresent = (holder: Case, members: Members): boolean =>
  holder.nodes.some(({ member }) => members[member] !== undefined);

export const chosenCase = (choice: Choice, members: Members): Case | undefined =>
  choice.cases.find((holder) => isPresent(holder, members));

/** Whether each case has data, or is the default of a choice that has none (RFC 7950, 7.9.3). */
export function casesApply(cases: Case[], members: Members): boolean {
  return cases.every((holder) => {
    const chosen = chosenCase(holder.choice, members);
    return chosen ? chosen === holder : holder.name === holder.choice.defaultCase;
  });
}

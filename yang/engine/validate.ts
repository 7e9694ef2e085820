// The constraints on a whole tree (RFC 7950, section 8.1). Types, keys and cases are the decoder's part.
import { type ErrorTag, type Fault, isMultiple, type Members, quote, type Scalar, textOf, type Value } from "./data.ts";
import { MAX_FAULTS } from "./decode.ts";
import { chosenCase, type Instance, isPresent, pathOf } from "./instance.ts";
import { TargetIndex, targetPath } from "./leafref.ts";
import { formatPath, isWholeList, type Path } from "./path.ts";
import { type Leafref, memoize, type SchemaNode } from "./schema.ts";
import { leafrefOf } from "./values.ts";
import { childInstances, failedCondition, holds, impliedValues } from "./xpath.ts";

export interface ValidateOptions {
  /** Names of leaves that the decoder has already refused. */
  unreadable?: ReadonlySet<string>;
  /** Sees each leafref, and returns true to take over the check: for a target that the tree may not hold. */
  onLeafref?: (source: Instance, leafref: Leafref) => boolean;
  /** Sees each node whose `when` is false, and returns true if that is no fault because the node will be removed. */
  onInapplicable?: (path: Path) => boolean;
}

const mayRefer = (type: SchemaNode["type"]): boolean =>
  type?.base === "leafref" || (type?.base === "union" && type.members.some(mayRefer));

/** Whether a node can be at fault while it is unset. */
const mattersUnset: (node: SchemaNode) => boolean = memoize((node: SchemaNode): boolean => {
  if (!node.config) return false;
  if (node.mandatory || node.facts.minElements) return true;
  if (node.type) return node.facts.defaults !== undefined && (node.must.length > 0 || mayRefer(node.type));
  const { unset, choices } = checksOf(node);
  return node.isNonPresence && node.must.length + unset.length + choices.length > 0;
});

const checksOf = memoize((node: SchemaNode) => ({
  unset: [...node.children.values()].filter(mattersUnset),
  choices: node.choices.filter(({ mandatory, config }) => mandatory && config),
}));

export function danglingReference(source: string, value: string, target: Path): Fault {
  const entry = target.at(-1);
  const place =
    entry?.keys && !target.some(isWholeList)
      ? `Create it first, at ${formatPath(target)}`
      : `Set it first, at ${formatPath(target)}`;
  const message = `There is no ${entry?.node.name} ${quote(value)}. ${place}, or name one that exists.`;
  return { path: source, tag: "data-missing", appTag: "instance-required", message };
}

class Validator {
  readonly faults: Fault[] = [];
  private readonly targets = new TargetIndex();
  private readonly options: ValidateOptions;

  constructor(options: ValidateOptions) {
    this.options = options;
  }

  interior(parent: Instance): void {
    const members = parent.value as Members;
    const { children } = parent.node;
    for (const member in members) {
      const node = children.get(member);
      if (node) this.present(parent, node, members[member] as Value);
    }
    const { unset, choices } = checksOf(parent.node);
    for (const node of unset) if (members[node.member] === undefined) this.unset(parent, node);
    for (const choice of choices) {
      if (chosenCase(choice, members) || !choice.within.every((holder) => isPresent(holder, members))) continue;
      if (!choice.when.every(({ parsed }) => holds(parsed, parent))) continue;
      const options = choice.cases.flatMap(({ nodes }) => nodes.map(({ name }) => name)).join(", ");
      this.fault(
        pathOf(parent),
        "missing-element",
        `The choice ${choice.name} is mandatory. Set one of ${options}.`,
        options,
        "missing-choice",
      );
    }
  }

  /** `reads` names what the verdict rests on. A fault that may only follow from an unreadable value is not reported. */
  private fault(path: Path, tag: ErrorTag, message: string, reads: string, appTag?: string): void {
    if (this.faults.length >= MAX_FAULTS || this.restsOnUnreadable(reads)) return;
    this.faults.push({ path: formatPath(path), tag, appTag, message });
  }

  private restsOnUnreadable(reads: string): boolean {
    const { unreadable } = this.options;
    return Boolean(unreadable?.size) && reads.split(/[^\w.-]+/).some((name) => unreadable?.has(name));
  }

  private present(parent: Instance, node: SchemaNode, value: Value): void {
    const failed = failedCondition(parent, node);
    if (failed) {
      const path = [...pathOf(parent), { node }];
      const message = `${node.name} applies only when ${failed.text}. Make that true, or remove ${node.name}.`;
      if (!this.options.onInapplicable?.(path))
        this.fault(path, "unknown-element", message, failed.text, "when-violation");
    } else if (isMultiple(node)) {
      const entries = (value as Value[]).map((entry) => ({ node, value: entry, parent }));
      for (const entry of entries) this.instance(entry);
      this.count(parent, node, entries.length);
      for (const leaves of node.facts.unique ?? []) this.unique(entries, leaves);
    } else if (!node.type || node.must.length > 0 || mayRefer(node.type)) this.instance({ node, value, parent });
  }

  private unset(parent: Instance, node: SchemaNode): void {
    if (node.mandatory || node.facts.minElements) {
      if (!node.cases.every((holder) => isPresent(holder, parent.value as Members)) || failedCondition(parent, node))
        return;
      if (node.mandatory)
        this.fault(
          [...pathOf(parent), { node }],
          "missing-element",
          `${node.name} is mandatory here. Set it.`,
          node.name,
        );
      else this.count(parent, node, 0);
    } else for (const value of impliedValues(parent, node)) this.instance({ node, value, parent });
  }

  private instance(instance: Instance): void {
    const { node } = instance;
    for (const { parsed, text } of node.must) {
      if (!holds(parsed, instance)) {
        this.fault(
          pathOf(instance),
          "operation-failed",
          `Change ${node.name} so that this holds: ${text}.`,
          text,
          "must-violation",
        );
      }
    }
    if (!node.type) return void this.interior(instance);
    const leafref = leafrefOf(node, instance.value as Scalar);
    if (!leafref || this.options.onLeafref?.(instance, leafref)) return;
    if (!leafref.requireInstance || this.faults.length >= MAX_FAULTS || this.targets.has(instance, leafref)) return;
    if (this.restsOnUnreadable(leafref.path.steps.at(-1)?.name ?? "")) return;
    this.faults.push(
      danglingReference(formatPath(pathOf(instance)), textOf(instance.value as Scalar), targetPath(instance, leafref)),
    );
  }

  private count(parent: Instance, node: SchemaNode, count: number): void {
    const { minElements = 0, maxElements = Infinity } = node.facts;
    if (count >= minElements && count <= maxElements) return;
    const [bound, appTag] =
      count < minElements
        ? [`at least ${minElements}`, "too-few-elements"]
        : [`at most ${maxElements}`, "too-many-elements"];
    this.fault(
      [...pathOf(parent), { node }],
      "operation-failed",
      `${node.name} takes ${bound} entries, not ${count}.`,
      node.name,
      appTag,
    );
  }

  private unique(entries: Instance[], leaves: string[]): void {
    const seen = new Set<string>();
    const descend = (from: Instance | undefined, name: string): Instance | undefined => {
      // A name that is no child is a choice or a case, which instances do not show.
      const node = from?.node.children.get(name);
      return from && node ? childInstances(from, node)[0] : from;
    };
    for (const entry of entries) {
      const values = leaves.map((leaf) => leaf.split("/").reduce(descend, entry as Instance | undefined)?.value);
      if (values.includes(undefined) || seen.size < seen.add(JSON.stringify(values)).size) continue;
      const message = `Another ${entry.node.name} has the same ${leaves.join(" and ")}. Make them differ.`;
      this.fault(pathOf(entry), "operation-failed", message, "", "data-not-unique");
    }
  }
}

export function validate(root: SchemaNode, tree: Members, options: ValidateOptions = {}): Fault[] {
  const validator = new Validator(options);
  validator.interior({ node: root, value: tree, parent: undefined });
  return validator.faults;
}

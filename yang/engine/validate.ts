// The constraints on a whole tree (RFC 7950, section 8.1). Types, keys and cases are the decoder's part.
import { type ErrorTag, type Fault, isMultiple, type Members, quote, type Scalar, textOf, type Value } from "./data.ts";
import { MAX_FAULTS } from "./decode.ts";
import { inWords, type Reading, readingsOf } from "./expressions.ts";
import type { Expression } from "./facts.ts";
import { chosenCase, type Instance, isPresent, pathOf } from "./instance.ts";
import { TargetIndex, targetPath } from "./leafref.ts";
import { formatPath, isWholeList, isWithin, type Path } from "./path.ts";
import { type Choice, type Condition, type Leafref, memoize, type SchemaNode } from "./schema.ts";
import { leafrefOf } from "./values.ts";
import { childInstances, failedCondition, holds, impliedValues } from "./xpath.ts";

export interface ValidateOptions {
  /** The paths of the leaves that the decoder has already refused. */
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
  /** The paths of the unreadable leaves, by schema path. */
  private readonly unreadable: Map<string, string[]>;

  constructor(options: ValidateOptions) {
    this.options = options;
    this.unreadable = Map.groupBy(options.unreadable ?? [], (path) => path.replace(/=[^/]*/g, ""));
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
    for (const choice of choices) this.mandatoryChoice(parent, choice);
  }

  private fault(path: Path, tag: ErrorTag, message: string, appTag?: string): void {
    if (this.faults.length < MAX_FAULTS) this.faults.push({ path: formatPath(path), tag, appTag, message });
  }

  /** Whether the decoder refused a `target` below `anchor`, which is `from` or one of its ancestors. */
  private isUnreadable(from: Instance, { anchor, target }: Reading): boolean {
    const paths = this.unreadable.get(target.schemaPath);
    if (!paths) return false;
    let top = from;
    while (top.node !== anchor && top.parent) top = top.parent;
    const within = formatPath(pathOf(top));
    return paths.some((path) => isWithin(path, within));
  }

  /** A fault that may only follow from a value that is already blamed is not reported. */
  private restsOnUnreadable(expression: Expression, context: Instance): boolean {
    if (this.unreadable.size === 0) return false;
    return readingsOf(expression, context.node).some((reading) => this.isUnreadable(context, reading));
  }

  /** Whether a child that is not there was sent, and refused. */
  private wasSent(parent: Instance, node: SchemaNode): boolean {
    return this.isUnreadable(parent, { anchor: parent.node, target: node });
  }

  private mandatoryChoice(parent: Instance, choice: Choice): void {
    const members = parent.value as Members;
    if (chosenCase(choice, members) || !choice.within.every((holder) => isPresent(holder, members))) return;
    if (!choice.when.every(({ parsed }) => holds(parsed, parent))) return;
    const options = choice.cases.flatMap(({ nodes }) => nodes);
    if (options.some((node) => this.wasSent(parent, node))) return;
    const message = `The choice ${choice.name} is mandatory. Set one of ${options.map(({ name }) => name).join(", ")}.`;
    this.fault(pathOf(parent), "missing-element", message, "missing-choice");
  }

  private present(parent: Instance, node: SchemaNode, value: Value): void {
    const failed = failedCondition(parent, node);
    if (failed) this.inapplicable({ node, value, parent }, parent, failed);
    else if (isMultiple(node)) {
      const entries = (value as Value[]).map((entry) => ({ node, value: entry, parent }));
      for (const entry of entries) this.instance(entry);
      this.count(parent, node, entries.length);
      for (const leaves of node.facts.unique ?? []) this.unique(entries, leaves);
    } else if (!node.type || node.must.length > 0 || mayRefer(node.type)) this.instance({ node, value, parent });
  }

  private inapplicable(instance: Instance, parent: Instance, failed: Condition): void {
    const { node } = instance;
    const context = failed.onParent ? parent : instance;
    const path = [...pathOf(parent), { node }];
    if (this.options.onInapplicable?.(path) || this.restsOnUnreadable(failed.parsed, context)) return;
    const message = `${node.name} applies only when ${inWords(failed, context.node.name)}. Make that true, or remove ${node.name}.`;
    this.fault(path, "unknown-element", message, "when-violation");
  }

  private unset(parent: Instance, node: SchemaNode): void {
    if (!node.mandatory && !node.facts.minElements) {
      for (const value of impliedValues(parent, node)) this.instance({ node, value, parent });
      return;
    }
    const isInForce = node.cases.every((holder) => isPresent(holder, parent.value as Members));
    if (!isInForce || failedCondition(parent, node)) return;
    if (!node.mandatory) this.count(parent, node, 0);
    else if (!this.wasSent(parent, node))
      this.fault([...pathOf(parent), { node }], "missing-element", `${node.name} is mandatory here. Set it.`);
  }

  private instance(instance: Instance): void {
    const { node } = instance;
    for (const must of node.must) {
      if (holds(must.parsed, instance) || this.restsOnUnreadable(must.parsed, instance)) continue;
      const message = `Change ${node.name} so that this holds: ${inWords(must, node.name)}.`;
      this.fault(pathOf(instance), "operation-failed", message, "must-violation");
    }
    if (node.type) this.reference(instance);
    else this.interior(instance);
  }

  private reference(source: Instance): void {
    const value = source.value as Scalar;
    const leafref = leafrefOf(source.node, value);
    if (!leafref || this.options.onLeafref?.(source, leafref)) return;
    if (!leafref.requireInstance || this.faults.length >= MAX_FAULTS) return;
    if (this.targets.has(source, leafref) || this.restsOnUnreadable(leafref.path, source)) return;
    this.faults.push(danglingReference(formatPath(pathOf(source)), textOf(value), targetPath(source, leafref)));
  }

  private count(parent: Instance, node: SchemaNode, count: number): void {
    const { minElements = 0, maxElements = Infinity } = node.facts;
    if (count >= minElements && count <= maxElements) return;
    if (count < minElements && [node, ...node.keys].some((sent) => this.wasSent(parent, sent))) return;
    const [bound, appTag] =
      count < minElements
        ? [`at least ${minElements}`, "too-few-elements"]
        : [`at most ${maxElements}`, "too-many-elements"];
    const message = `${node.name} takes ${bound} entries, not ${count}.`;
    this.fault([...pathOf(parent), { node }], "operation-failed", message, appTag);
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
      this.fault(pathOf(entry), "operation-failed", message, "data-not-unique");
    }
  }
}

export function validate(root: SchemaNode, tree: Members, options: ValidateOptions = {}): Fault[] {
  const validator = new Validator(options);
  validator.interior({ node: root, value: tree, parent: undefined });
  return validator.faults;
}

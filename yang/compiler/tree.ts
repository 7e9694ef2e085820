// Statements to one schema tree, with every `uses`, `refine` and `augment` applied.
import { DATA_KEYWORDS, type Modules, OPERATION_KEYWORDS } from "./modules.ts";
import { all, allowOnly, CompileError, first, type Statement } from "./statements.ts";

export interface TreeNode {
  kind: string;
  name: string;
  module: string;
  parent?: TreeNode;
  children: TreeNode[];
  /** The node's definition, with refinements in place of what they refine. */
  statement: Statement;
  /** The conditions of the `uses` and `augment` statements that brought it here. */
  parentWhen: Statement[];
}

const REPLACED = ["default", "config", "presence", "mandatory", "min-elements", "max-elements"];
const CHILDREN = [...DATA_KEYWORDS, ...OPERATION_KEYWORDS, "case"];

function addNode(parent: TreeNode, statement: Statement, module: string): TreeNode {
  const { keyword: kind, argument: name } = statement;
  if (parent.children.some((child) => child.name === name && child.module === module)) {
    throw new CompileError(statement, `${name} is defined twice`);
  }
  const node: TreeNode = { kind, name, module, parent, children: [], statement, parentWhen: [] };
  parent.children.push(node);
  return node;
}

export function buildTree(modules: Modules, augmentsLeftOut: string[]): TreeNode {
  const expanding = new Set<Statement>();

  function descend(from: TreeNode, path: Statement, module: string): TreeNode | undefined {
    let node: TreeNode | undefined = from;
    for (const step of path.argument.split("/").filter(Boolean)) {
      const wanted = modules.qualify(step.trim(), path);
      // Below a `uses`, the grouping's nodes are in the using module, whatever prefix they were written with.
      const expected = from.parent || !path.argument.startsWith("/") ? module : wanted.module;
      node = node?.children.find((child) => child.name === wanted.name && child.module === expected);
    }
    return node;
  }

  function target(from: TreeNode, path: Statement, module: string): TreeNode {
    const node = descend(from, path, module);
    if (!node) throw new CompileError(path, `the target ${path.argument} does not exist`);
    return node;
  }

  function refine(node: TreeNode, refinement: Statement): void {
    allowOnly(refinement, [...REPLACED, "must", "if-feature"]);
    const kept = node.statement.children.filter(
      ({ keyword }) => !(REPLACED.includes(keyword) && first(refinement, keyword)),
    );
    node.statement = { ...node.statement, children: [...kept, ...refinement.children] };
  }

  function expandUnder(parent: TreeNode, body: Statement, condition: Statement, module: string): void {
    modules.checkFeatures(condition);
    const before = parent.children.length;
    expand(parent, body, module);
    for (const node of parent.children.slice(before)) node.parentWhen.push(...all(condition, "when"));
  }

  function augment(node: TreeNode, statement: Statement, module: string): void {
    allowOnly(statement, [...CHILDREN, "when", "if-feature"]);
    expandUnder(node, statement, statement, module);
  }

  function use(parent: TreeNode, uses: Statement, module: string): void {
    allowOnly(uses, ["refine", "augment", "when", "if-feature"]);
    const grouping = modules.definition("grouping", uses.argument, uses);
    allowOnly(grouping, [...CHILDREN, "typedef", "grouping"]);
    if (expanding.has(grouping)) throw new CompileError(uses, `the grouping ${grouping.argument} uses itself`);
    expanding.add(grouping);
    expandUnder(parent, grouping, uses, module);
    expanding.delete(grouping);
    for (const refinement of all(uses, "refine")) refine(target(parent, refinement, module), refinement);
    for (const addition of all(uses, "augment")) augment(target(parent, addition, module), addition, module);
  }

  function expand(parent: TreeNode, body: Statement, module: string): void {
    for (const statement of body.children) {
      if (statement.keyword === "uses") use(parent, statement, module);
      else if (CHILDREN.includes(statement.keyword)) {
        const shorthand = parent.kind === "choice" && statement.keyword !== "case";
        const holder = shorthand ? addNode(parent, { ...statement, keyword: "case", children: [] }, module) : parent;
        expand(addNode(holder, statement, module), statement, module);
      }
    }
  }

  const statement: Statement = { keyword: "root", argument: "", children: [], file: "", line: 0 };
  const root: TreeNode = { kind: "root", name: "", module: "", children: [], statement, parentWhen: [] };
  for (const name of modules.implemented) expand(root, modules.load(name), name);

  // An augment can target what another one adds, so each waits until its target exists.
  const pending = modules.implemented
    .flatMap((module) => all(modules.load(module), "augment").map((addition) => ({ module, addition })))
    .filter(
      ({ addition }) =>
        !augmentsLeftOut.includes(modules.qualify(addition.argument.split("/")[1] ?? "", addition).module),
    );
  while (pending.length > 0) {
    const ready = pending.findIndex(({ addition, module }) => descend(root, addition, module));
    for (const { addition, module } of pending.splice(Math.max(ready, 0), 1)) {
      augment(target(root, addition, module), addition, module);
    }
  }
  return root;
}

const isTransparent = (node: TreeNode): boolean => node.kind === "choice" || node.kind === "case";

export function dataParent(node: TreeNode): TreeNode | undefined {
  return node.parent && isTransparent(node.parent) ? dataParent(node.parent) : node.parent;
}

export function dataChildren(node: TreeNode): TreeNode[] {
  return node.children.flatMap((child) => (isTransparent(child) ? dataChildren(child) : [child]));
}

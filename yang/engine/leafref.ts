// Where a leafref points, and whether something is there.
import { type Scalar, textOf } from "./data.ts";
import type { LocationPath } from "./facts.ts";
import { type Instance, pathOf } from "./instance.ts";
import type { Path } from "./path.ts";
import { type Leafref, memoize } from "./schema.ts";
import { select } from "./xpath.ts";

const shapeOf = memoize((path: LocationPath) => ({
  ups: path.steps.filter(({ axis }) => axis === "parent").length,
  hasPredicates: path.steps.some(({ predicates }) => predicates),
}));

function anchorOf(source: Instance, path: LocationPath): Instance {
  let anchor = source;
  for (let ups = path.from === "root" ? Infinity : shapeOf(path).ups; ups > 0 && anchor.parent; ups--)
    anchor = anchor.parent;
  return anchor;
}

/** Remembers each path's targets while its sources share an anchor, so that a walk stays linear in the tree. */
export class TargetIndex {
  private readonly known = new Map<LocationPath, { anchor: Instance; values: Set<string> }>();

  has(source: Instance, { path }: Leafref): boolean {
    const anchor = anchorOf(source, path);
    let entry = this.known.get(path);
    if (entry?.anchor !== anchor || shapeOf(path).hasPredicates) {
      entry = { anchor, values: new Set(select(path, source).map(({ value }) => textOf(value as Scalar))) };
      this.known.set(path, entry);
    }
    return entry.values.has(textOf(source.value as Scalar));
  }
}

/** The list entry whose key the leafref names, else the leaf. A list that the path leaves open has no keys. */
export function targetPath(source: Instance, { path }: Leafref): Path {
  const anchor = anchorOf(source, path);
  const steps = pathOf(anchor);
  let node = anchor.node;
  for (const step of path.steps.slice(shapeOf(path).ups)) {
    const child = node.child(step.name ?? "", step.module ?? "");
    if (!child) break;
    if (node.keys.length === 1 && node.keys[0] === child)
      return steps.with(-1, { node, keys: [source.value as Scalar] });
    const keys = child.keys.map((key) => {
      for (const predicate of step.predicates ?? []) {
        if (predicate.kind !== "binary" || predicate.left.kind !== "path" || predicate.right.kind !== "path") continue;
        if (predicate.left.steps[0]?.name === key.name)
          return select(predicate.right, source)[0]?.value as Scalar | undefined;
      }
      return undefined;
    });
    steps.push({ node: child, keys: keys.length > 0 && !keys.includes(undefined) ? (keys as Scalar[]) : undefined });
    node = child;
  }
  return steps;
}

// The edits between two states of some records of one intent.
import type { Members } from "../../yang/engine/data.ts";
import { type Change, diff } from "../../yang/engine/diff.ts";
import { assemble, type Piece, placesOn } from "./layout.ts";

type Pieces = Map<string, Piece>;

/** The records that `other` lacks, each outermost one followed by those below it. */
function lacking(pieces: Pieces, other: Pieces): Piece[][] {
  const isAlone = (path: string): boolean => pieces.has(path) && !other.has(path);
  const alone = [...pieces.values()].filter(({ path, cut }) => isAlone(path) && cut.name !== "top");
  return [
    ...Map.groupBy(
      alone.sort((a, b) => a.steps.length - b.steps.length),
      ({ steps }) => placesOn(steps).find(({ path }) => isAlone(path))?.path,
    ).values(),
  ];
}

export function diffRecords(before: Piece[], after: Piece[]): Change[] {
  const [had, has] = [before, after].map((pieces) => new Map(pieces.map((piece) => [piece.path, piece]))) as [
    Pieces,
    Pieces,
  ];
  const changes = lacking(had, has).map(
    ([top]): Change => ({ operation: "delete", target: top?.path ?? "", node: (top as Piece).node }),
  );
  for (const { path, node, cut } of new Map([...had, ...has]).values()) {
    const [old, piece] = [had.get(path)?.config, has.get(path)?.config];
    // A top-level container is always there, so only its members come and go.
    if (!(old && piece) && cut.name !== "top") continue;
    for (const change of diff(node, old ?? {}, piece ?? {}, path)) {
      // Replacing a record would drop the records below it, which its own configuration does not hold.
      if (change.target !== path || !(cut.inherited || cut.compound)) changes.push(change);
      else {
        const known = (members: Members = {}): Members =>
          Object.fromEntries(Object.entries(members).filter(([member]) => node.children.has(member)));
        changes.push(...diff(node, known(old), known(piece), path), { ...change, operation: "merge" });
      }
    }
  }
  for (const group of lacking(has, had)) {
    const [top] = group as [Piece];
    changes.push({ operation: "create", target: top.path, node: top.node, value: assemble(group, top.steps.length) });
  }
  return changes;
}

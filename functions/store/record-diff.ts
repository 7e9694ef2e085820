// The edits between two states of some records of one intent.
import type { Members } from "../../yang/engine/data.ts";
import { type Change, diff } from "../../yang/engine/diff.ts";
import { assemble, type ConfigRecord, locationsOn } from "./layout.ts";

type RecordsByPath = Map<string, ConfigRecord>;

/** The records that `other` lacks, each outermost one followed by those below it. */
function lacking(records: RecordsByPath, other: RecordsByPath): ConfigRecord[][] {
  const isAlone = (path: string): boolean => records.has(path) && !other.has(path);
  const alone = [...records.values()].filter(({ path, cut }) => isAlone(path) && cut.name !== "top");
  return [
    ...Map.groupBy(
      alone.sort((a, b) => a.steps.length - b.steps.length),
      ({ steps }) => locationsOn(steps).find(({ path }) => isAlone(path))?.path,
    ).values(),
  ];
}

export function diffRecords(before: ConfigRecord[], after: ConfigRecord[]): Change[] {
  const [had, has] = [before, after].map((records) => new Map(records.map((record) => [record.path, record]))) as [
    RecordsByPath,
    RecordsByPath,
  ];
  const changes = lacking(had, has).map(
    ([top]): Change => ({ operation: "delete", target: top?.path ?? "", node: (top as ConfigRecord).node }),
  );
  for (const { path, node, cut } of new Map([...had, ...has]).values()) {
    const [old, record] = [had.get(path)?.config, has.get(path)?.config];
    // A top-level container is always there, so only its members come and go.
    if (!(old && record) && cut.name !== "top") continue;
    for (const change of diff(node, old ?? {}, record ?? {}, path)) {
      // Replacing a record would drop the records below it, which its own configuration does not hold.
      if (change.target !== path || !(cut.inherited || cut.compound)) changes.push(change);
      else {
        const known = (members: Members = {}): Members =>
          Object.fromEntries(Object.entries(members).filter(([member]) => node.children.has(member)));
        for (const inner of diff(node, known(old), known(record), path)) changes.push(inner);
        changes.push({ ...change, operation: "merge" });
      }
    }
  }
  for (const group of lacking(has, had)) {
    const [top] = group as [ConfigRecord];
    changes.push({ operation: "create", target: top.path, node: top.node, value: assemble(group, top.steps.length) });
  }
  return changes;
}

/** Whether any of these members has changed. */
export const differs = (members: string[], before: Members | undefined, after: Members | undefined): boolean =>
  members.some((member) => JSON.stringify(before?.[member]) !== JSON.stringify(after?.[member]));

// Which records a write has the rules look at: those that it edits, and those that read them.
import { REACH } from "../../intents/index.ts";
import type { Reference } from "../../store/holds.ts";
import { type ConfigRecord, type CutName, locationOf } from "../../store/layout.ts";
import { differs } from "../../store/record-diff.ts";
import { holdsOf } from "../../store/stored-record.ts";
import { MAX_COMPARED_NODES, type ReadSet } from "../read-set.ts";
import type { Draft } from "../validate.ts";
import type { ReviewOptions } from "./review-options.ts";

export class ReviewQueue {
  /** The intents of which some checks are left out, since they would read too much. */
  readonly skipped = new Set<string>();
  private readonly readSet: ReadSet;
  private readonly draft: Draft;
  private readonly due: Set<string>;
  /** The records whose referrers are due already. */
  private readonly followed = new Set<string>();

  constructor(readSet: ReadSet, draft: Draft, options: ReviewOptions) {
    this.readSet = readSet;
    this.draft = draft;
    this.due = new Set([...(options.review ?? []), ...draft.edited.keys()]);
    for (const [path, { before, after }] of draft.edited) {
      const reach = after && REACH[after.cut.name];
      if (!reach?.members || !differs(reach.members, before?.config, after?.config)) continue;
      if (!reach.isAdvisory) this.addReferrers(path, (after as ConfigRecord).cut.name);
      else if (before && !options.skipsWarnings) this.addAdvisory(path, reach.referrers ?? [], options);
    }
  }

  isDue(path: string): boolean {
    return this.due.has(path);
  }

  private addAdvisory(path: string, cuts: CutName[], { readsLess, thorough }: ReviewOptions): void {
    const referrers = readsLess ? undefined : cuts.flatMap((cut) => this.readSet.referrers(path, cut));
    if (!referrers || (referrers.length > MAX_COMPARED_NODES && !thorough)) this.skipped.add(path);
    else for (const referrer of referrers) this.due.add(referrer);
  }

  /** A record as the edits leave it. */
  current(path: string): ConfigRecord | undefined {
    const edited = this.draft.edited.get(path);
    return edited ? edited.after : this.readSet.record(path);
  }

  /** A record has changed, in its configuration or its claims. Those of its old and new targets that read it become due. */
  addTargets(path: string, references: Reference[]): void {
    const [before, after] = [this.readSet.records.get(path), this.current(path)];
    const reach = REACH[(after ?? before)?.cut.name ?? "top"];
    const isEdited = this.draft.edited.has(path);
    if (!reach?.targets || (isEdited && reach.members && !differs(reach.members, before?.config, after?.config)))
      return;
    for (const { target } of [...holdsOf(before).references, ...references]) {
      const cut = this.followed.has(target) ? undefined : locationOf(target).cut.name;
      if (!cut || !reach.targets.includes(cut)) continue;
      this.due.add(target);
      if (REACH[cut]?.isAdvisory) this.followed.add(target);
      else this.addReferrers(target, cut);
    }
  }

  /** What is due of one kind: each a single record, or a service's head followed by its nodes that are at hand. */
  unitsOf(cut: CutName): ConfigRecord[][] {
    const nodeCut = `${cut}-node`;
    const units = new Map<string, ConfigRecord[]>();
    let isCompound = false;
    for (const path of this.due) {
      const location = this.current(path) ?? this.readSet.records.get(path);
      const head =
        location &&
        (location.cut.name === cut || location.cut.name === nodeCut) &&
        this.current(location.cut.name === cut ? path : location.intent);
      if (!head) continue;
      units.set(head.path, [head]);
      isCompound = head.cut.compound ?? false;
    }
    for (const path of isCompound ? new Set([...this.readSet.records.keys(), ...this.draft.edited.keys()]) : []) {
      const record = this.current(path);
      if (record?.cut.name === nodeCut) units.get(record.intent)?.push(record);
    }
    return [...units.values()];
  }

  /** And theirs in turn. A chain can be thousands long, so this does not recurse. */
  private addReferrers(start: string, startCut: CutName): void {
    const reached = new Map([[start, startCut]]);
    for (const [path, cut] of reached) {
      if (this.followed.has(path)) continue;
      this.followed.add(path);
      for (const kind of REACH[cut]?.referrers ?? []) {
        for (const referrer of this.readSet.referrers(path, kind)) {
          this.due.add(referrer);
          reached.set(referrer, kind);
        }
      }
    }
  }
}

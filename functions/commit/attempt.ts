import type { Edit } from "../../yang/engine/edit.ts";
import { firstAbsent } from "../../yang/engine/edit.ts";
import { isWithin, type Path } from "../../yang/engine/path.ts";
import { Allocator } from "../allocation/allocator.ts";
import { releaseExpired } from "../allocation/reservations.ts";
import { readSpace } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { poolsNamedIn } from "../intents/index.ts";
import type { Assignment } from "../intents/review.ts";
import { type Objection, refusal } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import { selectProbed, selectVacated, TOP } from "../store/claims.ts";
import type { Statement } from "../store/database.ts";
import { toKey } from "../store/keys.ts";
import { assemble, isService, locationOf, locationsOn } from "../store/layout.ts";
import { selectChangedPools } from "../store/pools.ts";
import { selectMoved } from "../store/records.ts";
import { type Draft, footprint, makeDraft } from "./draft.ts";
import { tooWide, WRITE_BUDGET } from "./limits.ts";
import { makePlan, type Plan } from "./plan.ts";
import { Reviewer } from "./reviewer.ts";
import { Workspace } from "./workspace.ts";

/** The version of a resource: that of the innermost record that holds it, else the datastore's. */
export interface Version {
  configured: number;
  modifiedAt: number;
}

export interface Write {
  edits: Edit[];
  /** What the decoder found. The write goes on far enough to list the other faults too. */
  faults?: Objection[];
  unreadable?: ReadonlySet<string>;
  dryRun?: boolean;
  /** Describe the changes, as a dry run does. */
  preview?: boolean;
  /** The edits are for this intent alone: other intents below it, such as a node's circuits, stay. */
  sparing?: string;
  /** The resource that the request addresses. */
  target?: Path;
  /** Throws unless the write may go ahead. It gets no version if the target does not exist. */
  condition?: (version: Version | undefined) => void;
  /** Intents to review whole, although no edit touches them. */
  review?: string[];
  given?: ReadonlyMap<string, Assignment>;
  past?: Map<string, Assignment>;
}

export class Attempt {
  private readonly session: Session;
  private readonly write: Write;
  private readonly workspace: Workspace;
  private readonly allocator: Allocator;
  private readonly guards: Statement[] = [];

  constructor(session: Session, write: Write, contended: boolean) {
    this.session = session;
    this.write = write;
    this.workspace = new Workspace(session.store, (sealed) => session.runtime.vault.open(session.tenant.id, sealed));
    this.allocator = new Allocator(contended);
  }

  async load(): Promise<Version> {
    const { workspace, allocator, session } = this;
    const { edits, target = [], condition, review = [] } = this.write;
    const { records, subtrees } = footprint(edits);
    const locations = locationsOn(target);
    const holder = locations.findLast(({ node }) => node.kind === "list");
    for (const path of [...records, ...locations.map((location) => location.path)]) workspace.need(path);
    for (const path of subtrees) workspace.needSubtree(path);
    for (const path of review) {
      if (isService(locationOf(path))) workspace.needSubtree(path);
      else workspace.need(path);
    }
    await workspace.fetch({
      allocator,
      pools: poolsNamedIn(edits.map(({ value }) => value)),
      tenant: Boolean(condition && !holder),
    });

    const row = holder && workspace.records.get(holder.path)?.row;
    const { configured, modifiedAt } = row ?? workspace.tenant ?? session.tenant;
    condition?.(firstAbsent(assemble(workspace.records.values()), target) ? undefined : { configured, modifiedAt });
    if (condition && (row || !holder))
      this.guards.push(selectMoved(session.tenant.id, holder && toKey(holder.path), configured));
    return { configured, modifiedAt };
  }

  /** An edit that puts back the intents below the one that is being replaced. */
  private spared(): Edit[] {
    const { sparing, edits } = this.write;
    const nested =
      sparing === undefined
        ? []
        : [...this.workspace.records.values()].filter(
            ({ path, intent }) => intent !== sparing && isWithin(path, sparing),
          );
    if (nested.length === 0) return [];
    if (edits[0]?.operation === "remove" && locationOf(sparing ?? "").cut.name !== "top") {
      throw refusal(
        409,
        "in-use",
        `It did not exist then, and now holds ${nested[0]?.intent}. Delete it with what it holds through /restconf.`,
        sparing,
      );
    }
    return [{ operation: "merge", path: [], value: assemble(nested) }];
  }

  async draft(): Promise<Draft> {
    for (;;) {
      const draft = makeDraft(
        this.workspace,
        [...this.write.edits, ...this.spared()],
        this.write.unreadable,
        this.write.faults,
      );
      if (draft.edited.size > WRITE_BUDGET.rows) throw tooWide();
      if (!this.workspace.isWaiting) return draft;
      await this.workspace.fetch();
    }
  }

  /** Runs the rules until they lack no fact. */
  async review(
    draft: Draft,
    takenRds: ReadonlySet<string>,
  ): Promise<{ plan: Plan; revivals: Reviewer["revivals"]; staleness: Statement[] }> {
    const { workspace, allocator, session } = this;
    const { review: also, given, past } = this.write;
    for (;;) {
      const reviewer = new Reviewer(workspace, draft, {
        asn: session.tenant.asn,
        allocator,
        also,
        given,
        past,
        takenRds,
      });
      if (workspace.isWaiting) {
        await workspace.fetch();
        continue;
      }
      const plan = makePlan(workspace, draft, reviewer, given);
      if (!allocator.isWaiting) return { plan, revivals: reviewer.revivals, staleness: this.staleness(plan, reviewer) };
      if (await allocator.fetch(session.store)) await releaseExpired(session.store);
      const isPooled = ({ space }: Claim): boolean => readSpace(space) !== undefined;
      allocator.begin(plan.held.filter(isPooled), plan.claims.dropped.filter(isPooled));
    }
  }

  /** Queries that find something if the plan rests on a fact that no longer holds. */
  private staleness({ claims }: Plan, reviewer: Reviewer): Statement[] {
    const { id: tenant } = this.session.tenant;
    const lowest = [...reviewer.lowestRead];
    const nothingBelow = lowest.map(([space, { position, below }]) => ({
      space,
      from: ["", ""] as const,
      to: [position ?? TOP, ""] as const,
      allowed: below,
    }));
    const stillThere = lowest.flatMap(([space, { position }]): [string, string, number][] =>
      position === undefined
        ? []
        : [[space, position, claims.probe({ space, from: [position, ""], to: [position, TOP] }).allowed]],
    );
    return [
      ...this.workspace.staleness(),
      ...this.guards,
      ...selectChangedPools(tenant, [...this.allocator.used]),
      ...selectProbed(tenant, [...this.allocator.vacancies.map((probe) => claims.probe(probe)), ...nothingBelow]),
      ...selectVacated(tenant, stillThere),
    ];
  }
}

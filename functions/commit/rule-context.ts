// Answers what the rules ask during one pass, and collects what they say.
import type { Members } from "../../yang/engine/data.ts";
import { encodeKey } from "../../yang/engine/path.ts";
import type { Allocator } from "../allocation/allocator.ts";
import { rowKeyOf } from "../allocation/claims.ts";
import { isKind, KINDS, locate, scoped } from "../allocation/spaces.ts";
import type { Placed } from "../intents/models.ts";
import type { Assignment, Draw, Hold, Review } from "../intents/review.ts";
import type { ErrorRule, Space, WarningRule } from "../intents/rules.ts";
import { type Pe, unlistedPe } from "../pe-names.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, ClaimRange } from "../store/claims.ts";
import type { Reference } from "../store/holds.ts";
import { assemble, type ConfigRecord, type CutName } from "../store/layout.ts";
import { type Assigned, holdsOf, withLeaves } from "../store/stored-record.ts";
import { allocate } from "./allocate.ts";
import { requireWeight, TooWide } from "./limits.ts";
import type { ReadSet } from "./read-set.ts";
import type { ReviewQueue } from "./review-queue.ts";
import { type Draft, danglingTo } from "./validate.ts";
import type { Write } from "./write.ts";

/** What the rules have made of one record. */
export interface ReviewedRecord {
  record: ConfigRecord;
  assigned: Assigned;
  claims: Map<string, Claim>;
  references: Reference[];
}

export interface ReviewOptions extends Pick<Write, "review" | "given" | "past"> {
  /** The tenant's. */
  asn: number;
  /** Absent for a document that is judged alone, which draws nothing. */
  allocator?: Allocator;
  /** The leaves whose tentative values have turned out to be taken. */
  taken?: ReadonlySet<string>;
  /** Whole services would be too much to read. */
  readsLess?: boolean;
}

/** Its position, and how many claims that this write replaces lie below it. */
export interface LowestClaim {
  position: string | undefined;
  below: number;
}

const MAX_WARNINGS = 1000;

export class RuleContext implements Review {
  readonly asn: number;
  readonly objections: Objection[] = [];
  readonly warnings: Warning[] = [];
  readonly records = new Map<string, ReviewedRecord>();
  readonly tentative = new Map<string, ClaimRange[]>();
  readonly lowestRead = new Map<string, LowestClaim>();
  private readonly readSet: ReadSet;
  private readonly draft: Draft;
  private readonly queue: ReviewQueue;
  private readonly options: ReviewOptions;
  private readonly lowestClaimed = new Map<string, Claim>();
  private readonly newReferrers = new Map<string, ConfigRecord[]>();
  private claimCount = 0;
  /** The records that the rules are looking at: one, or a service with those of its nodes that are at hand. */
  private unit: ReviewedRecord[] = [];

  constructor(readSet: ReadSet, draft: Draft, queue: ReviewQueue, options: ReviewOptions) {
    this.asn = options.asn;
    this.readSet = readSet;
    this.draft = draft;
    this.queue = queue;
    this.options = options;
  }

  begin(unit: ConfigRecord[]): void {
    this.unit = unit.map((record) => {
      const { references } = this.draft.edited.get(record.path) ?? holdsOf(this.readSet.records.get(record.path));
      return { record, assigned: {}, claims: new Map(), references: [...references] };
    });
    for (const reviewed of this.unit) this.records.set(reviewed.record.path, reviewed);
  }

  /** Lets the records that are reviewed later see what these have become. */
  end(): void {
    for (const { record, references, claims } of this.unit) {
      const isEdited = this.draft.edited.has(record.path);
      // A node that no edit touches can still claim something else, through what it inherits.
      const had = holdsOf(this.readSet.records.get(record.path)).claims;
      if (isEdited || had.length !== claims.size || had.some((claim) => !claims.has(rowKeyOf(claim))))
        this.queue.addTargets(record.path, references);
      for (const { target } of isEdited ? references : []) {
        const referrers = this.newReferrers.get(target) ?? [];
        referrers.push(record);
        this.newReferrers.set(target, referrers);
      }
    }
  }

  /** The record of the unit under review that holds a node, and the node's path within it. */
  private locate(at: string): [ReviewedRecord, string] {
    for (let end = at.length; end > 0; end = at.lastIndexOf("/", end - 1)) {
      const reviewed = this.records.get(at.slice(0, end));
      if (reviewed) return [reviewed, at.slice(end)];
    }
    throw new Error(`${at} is in no record under review.`);
  }

  record<Config = Members>(path: string): Config | undefined {
    return this.queue.current(path)?.config as Config | undefined;
  }

  stored<Config = Members>(path: string): Config | undefined {
    return this.readSet.records.get(path)?.config as Config | undefined;
  }

  referrers(path: string, cut: CutName): string[] {
    const stored = this.readSet.referrers(path, cut).filter((source) => !this.draft.edited.has(source));
    return [
      ...stored,
      ...(this.newReferrers.get(path) ?? []).filter((record) => record.cut.name === cut).map((record) => record.path),
    ];
  }

  pe(name: string): Pe {
    return unlistedPe(name);
  }

  error(rule: ErrorRule, path: string, message: string): void {
    this.objections.push({ rule, path, tag: "invalid-value", appTag: rule, message });
  }

  dangling(at: string, target: string): void {
    this.objections.push(danglingTo(at, target));
  }

  warn(rule: WarningRule, path: string, message: string): void {
    if (this.warnings.length < MAX_WARNINGS) this.warnings.push({ rule, path, message });
  }

  claim({ space, scope, value: given, order, at: path, mode, owner = "" }: Hold, pool: string | null = null): void {
    let value = String(given);
    let spot = { space: scoped(space, scope), position: order ?? encodeKey(value) };
    if (isKind(space)) {
      const point = KINDS[space].parse(value);
      if (!point) return;
      spot = locate(space, point, scope);
      value = KINDS[space].format(point);
    }
    const [{ record, claims }, at] = this.locate(path);
    const claim: Claim = { ...spot, owner: mode === "note" ? "" : owner, source: record.path, at, value, pool, mode };
    const twin = claims.get(rowKeyOf(claim));
    if (!twin) requireWeight(this.readSet.records.size + this.draft.edited.size, ++this.claimCount);
    if (!twin || (twin.pool === null && (pool !== null || (twin.mode === "shared" && mode === "exclusive"))))
      claims.set(rowKeyOf(claim), claim);
    const lowest = this.lowestClaimed.get(claim.space);
    if (!lowest || claim.position < lowest.position) this.lowestClaimed.set(claim.space, claim);
  }

  lowest(name: Space, scope: string): string | undefined {
    const space = scoped(name, scope);
    const own = this.lowestClaimed.get(space);
    // Stored claims must agree with this one, or the commit is refused.
    if (own?.mode === "agreed") return own.value;
    const isRewritten = (source: string): boolean => this.records.has(source) || this.draft.edited.has(source);
    let count = 2;
    let rows = this.readSet.firstClaims(space, count);
    while (rows.length >= count && rows.every(({ source }) => isRewritten(source))) {
      count = rows.length * 8;
      rows = this.readSet.firstClaims(space, count);
    }
    const stored = rows.find(({ source }) => !isRewritten(source));
    const below = rows.filter(({ position }) => !stored || position < stored.position).length;
    this.lowestRead.set(space, { position: stored?.position, below });
    return own && (!stored || own.position < stored.position) ? own.value : stored?.value;
  }

  refer(path: string, target: string): void {
    const [{ references }, at] = this.locate(path);
    if (!references.some((reference) => reference.target === target)) references.push({ target, at });
  }

  previous(path: string): Assignment | undefined {
    return this.held(path) ?? this.past(path);
  }

  private past(path: string): Assignment | undefined {
    return this.options.taken?.has(path) ? undefined : this.options.past?.get(path);
  }

  private held(path: string): Assignment | undefined {
    const [{ record }, at] = this.locate(path);
    return this.options.given?.get(path) ?? this.readSet.records.get(record.path)?.assigned[at];
  }

  assign(path: string, assignment: Assignment): void {
    const [{ assigned }, at] = this.locate(path);
    assigned[at] = assignment;
  }

  /** The RDs that a node has had so far from a suffix. */
  private storedRdsOf(path: string): string[] {
    const { claims } = holdsOf(this.readSet.records.get(path));
    return claims.filter(({ space, at }) => space === "rd" && at === "").map(({ value }) => value);
  }

  draw(draw: Draw): Assignment | undefined {
    const { allocator, taken } = this.options;
    if (!allocator) return undefined;
    const [held, isTaken] = [this.held(draw.at), taken?.has(draw.at) ?? false];
    // Whether any PE has an RD that is built on a suffix shows only among all nodes.
    if (held && isTaken) this.needWhole(draw.owner);
    const storedRds = draw.rdBases && this.unit.flatMap(({ record }) => this.storedRdsOf(record.path));
    const earlier = { held, past: this.past(draw.at), isTaken, storedRds };
    const { assignment, objection, unlessTaken } = allocate(allocator, draw, earlier);
    if (objection) this.objections.push(objection);
    if (unlessTaken) this.tentative.set(draw.at, unlessTaken);
    if (!assignment) return undefined;
    this.assign(draw.at, assignment);
    this.claim({ ...draw, space: draw.kind, value: String(assignment.value) }, assignment.pool ?? null);
    return assignment;
  }

  withAssigned<Value>(intent: Placed<Value>): Placed<Value> {
    if (this.unit.every(({ assigned }) => Object.keys(assigned).length === 0)) return intent;
    const records = this.unit.map(({ record, assigned }) => ({
      steps: record.steps,
      config: withLeaves(record, assigned),
    }));
    return { path: intent.path, value: assemble(records, records[0]?.steps.length) as Value };
  }

  isWhole(intent: string): boolean {
    const edited = this.draft.edited.get(intent);
    return (edited !== undefined && !edited.before) || this.readSet.hasSubtree(intent);
  }

  needWhole(intent: string): void {
    if (this.isWhole(intent)) return;
    if (!this.options.readsLess) this.readSet.needSubtree(intent);
    // Whatever its size, a service can be made smaller, and can be imported.
    else if (!this.options.given && this.unit.some(({ record }) => this.grows(record))) throw new TooWide();
  }

  private grows({ path, config }: ConfigRecord): boolean {
    return JSON.stringify(config).length > JSON.stringify(this.stored(path) ?? {}).length;
  }
}

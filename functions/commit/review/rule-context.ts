// Answers what the rules ask during one pass, and collects what they say.
import type { Members, Scalar } from "../../../yang/engine/data.ts";
import { isWithin } from "../../../yang/engine/path.ts";
import { rowKeyOf } from "../../allocation/claims.ts";
import { type KindName, scoped } from "../../allocation/spaces.ts";
import { distinct, type Placed } from "../../intents/models.ts";
import { Renames } from "../../intents/renames.ts";
import type { Assignment, ClaimCheck, ClaimRequest, Draw, PortCheck, Review } from "../../intents/review.ts";
import { type ErrorRule, RULES_ACROSS_INTENTS, type Space, type WarningRule } from "../../intents/rules.ts";
import { type Pe, plainName } from "../../pe-names.ts";
import type { Objection, Warning } from "../../refusal.ts";
import type { Claim, ClaimRange } from "../../store/claims.ts";
import type { Reference } from "../../store/holds.ts";
import { assemble, type ConfigRecord, type CutName, elementOf, locationOf } from "../../store/layout.ts";
import { type Assigned, holdsOf, withLeaves } from "../../store/stored-record.ts";
import { requireWeight, roomForChecks, TooWide } from "../limits.ts";
import type { ReadSet } from "../read-set.ts";
import { type Draft, danglingTo } from "../validate.ts";
import { allocate, vacancyOf } from "./allocate.ts";
import { ClaimSet, rivalRanges, toClaim } from "./claim-set.ts";
import { changesComparedMembers } from "./compared.ts";
import type { ReviewOptions } from "./review-options.ts";
import type { ReviewQueue } from "./review-queue.ts";

/** What the rules have made of one record. */
export interface ReviewedRecord {
  record: ConfigRecord;
  assigned: Assigned;
  claims: Map<string, Claim>;
  references: Reference[];
  /** The PE that it is for, in plain spelling. */
  element: string | undefined;
  /** As JSON, which takes a third of the memory. */
  placement?: string;
}

/** Its position, and how many claims that this write replaces lie below it. */
export interface LowestClaim {
  position: string | undefined;
  below: number;
}

/** Must hold no claim, beyond those of records that only import a route target. */
export type Vacancy = ClaimRange & { importers?: number };

/** Of a write that is not thorough. */
const MAX_WARNINGS = 1000;
const MAX_CHECKS = 3000;

export class RuleContext implements Review {
  readonly asn: number;
  readonly mayRenumber: boolean;
  readonly renames: Renames;
  readonly objections: Objection[] = [];
  readonly warnings: Warning[] = [];
  readonly records = new Map<string, ReviewedRecord>();
  readonly tentative = new Map<string, Vacancy[]>();
  readonly lowestRead = new Map<string, LowestClaim>();
  readonly claimChecks: ClaimCheck[] = [];
  readonly portChecks: PortCheck[] = [];
  private readonly readSet: ReadSet;
  private readonly draft: Draft;
  private readonly queue: ReviewQueue;
  private readonly options: ReviewOptions;
  private readonly claims = new ClaimSet();
  private readonly newTies = new Map<string, string[]>();
  private readonly storedRows = new Map<string, Set<string>>();
  private readonly newReferrers = new Map<string, ConfigRecord[]>();
  private readonly formerConfigs = new Map<string, Members>();
  private passedOn: Set<string> | undefined;
  /** The records that the rules are looking at: one, or a service with those of its nodes that are at hand. */
  private unit: ReviewedRecord[] = [];

  constructor(readSet: ReadSet, draft: Draft, queue: ReviewQueue, options: ReviewOptions) {
    this.asn = options.asn;
    this.readSet = readSet;
    this.draft = draft;
    this.queue = queue;
    this.options = options;
    this.mayRenumber = draft.edited.size > 0 && !options.given;
    this.renames = new Renames(readSet, [...draft.edited.values()]);
  }

  begin(unit: ConfigRecord[]): void {
    this.unit = unit.map((record) => {
      const { references } = this.draft.edited.get(record.path) ?? holdsOf(this.readSet.records.get(record.path));
      return { record, assigned: {}, claims: new Map(), references: [...references], element: elementOf(record) };
    });
    for (const reviewed of this.unit) this.records.set(reviewed.record.path, reviewed);
  }

  /** Lets the records that are reviewed later see what these have become. */
  end(): void {
    for (const { record, references, claims } of this.unit) {
      const isEdited = this.draft.edited.has(record.path);
      // A node that no edit touches can still claim something else, through what it inherits.
      const had = holdsOf(this.readSet.records.get(record.path)).claims;
      const claimsOther = had.length !== claims.size || had.some((claim) => !claims.has(rowKeyOf(claim)));
      // So can a circuit have another port, which need not show in its claims.
      const mayHaveMoved = record.cut.name === "network-circuit" && this.draft.edited.size > 0;
      if (isEdited || claimsOther || mayHaveMoved) this.queue.addTargets(record.path, references);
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
    const isWhole = !this.options.readsLess || this.draft.edited.has(path);
    return (isWhole ? this.queue.current(path)?.config : this.readSet.neighbour(path)) as Config | undefined;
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
    return this.readSet.pe(name);
  }

  get hasInventory(): boolean {
    return this.readSet.hasInventory;
  }

  /** The store is asked only on behalf of a record whose ports may have changed, since that can cost a round trip. */
  tiedNames(name: string, at: string): string[] {
    const [{ record }] = this.locate(at);
    const isAsked =
      !this.options.skipsWarnings &&
      (this.options.thorough || changesComparedMembers(this.draft.edited.get(record.path)));
    return distinct([...(this.newTies.get(name) ?? []), ...(isAsked ? this.readSet.tiedNames(name) : [])]);
  }

  setElement(node: string, name: string | undefined): void {
    this.locate(node)[0].element = name && plainName(name);
  }

  checkClaims(check: ClaimCheck): void {
    if (this.hasRoomFor(check)) this.claimChecks.push(check);
  }

  checkPorts(check: PortCheck): void {
    if (this.hasRoomFor(check)) this.portChecks.push(check);
  }

  private hasRoomFor({ at }: ClaimCheck | PortCheck): boolean {
    const { skipsWarnings, thorough, refuses } = this.options;
    if (skipsWarnings) return false;
    const room = roomForChecks(this.readSet.records.size + this.draft.edited.size);
    const hasRoom = this.claimChecks.length + this.portChecks.length < (thorough ? room : Math.min(room, MAX_CHECKS));
    // A warning that refuses the write cannot be left out.
    if (!hasRoom && refuses?.some((rule) => (RULES_ACROSS_INTENTS as readonly string[]).includes(rule)))
      throw new TooWide();
    if (!hasRoom && this.queue.skipped.size === 0) this.queue.skipped.add(at);
    return hasRoom;
  }

  error(rule: ErrorRule, path: string, message: string): void {
    this.objections.push({ rule, path, tag: "invalid-value", appTag: rule, message });
  }

  dangling(at: string, target: string): void {
    this.objections.push(danglingTo(at, target));
  }

  warn(rule: WarningRule, path: string, message: string): void {
    if (this.options.thorough || this.warnings.length < MAX_WARNINGS) this.warnings.push({ rule, path, message });
  }

  claim(hold: ClaimRequest, pool: string | null = null): void {
    const [{ record, claims }, at] = this.locate(hold.at);
    const claim = toClaim(hold, record.path, at, pool);
    if (!claim) return;
    this.claims.add(claims, claim);
    requireWeight(this.readSet.records.size + this.draft.edited.size, this.claims.size);
    const { space, scope = "" } = hold;
    // Two are as many as the store is asked for.
    if (space === "tied-name")
      this.newTies.set(scope, distinct([claim.value, ...(this.newTies.get(scope) ?? [])]).slice(0, 2));
  }

  private claimOf(hold: ClaimRequest): Claim[] {
    const [{ record }, at] = this.locate(hold.at);
    return distinct([toClaim(hold, record.path, at, null)]);
  }

  wasClaimed(hold: ClaimRequest): boolean {
    return this.claimOf(hold).every((claim) => {
      const { source } = claim;
      const rows =
        this.storedRows.get(source) ?? new Set(holdsOf(this.readSet.records.get(source)).claims.map(rowKeyOf));
      this.storedRows.set(source, rows);
      return rows.has(rowKeyOf(claim));
    });
  }

  isAvailable(key: string, holds: ClaimRequest[]): boolean {
    const claims = holds.flatMap((hold) => this.claimOf(hold));
    if (this.options.taken?.has(key) || claims.some((claim) => this.claims.hasRival(claim))) return false;
    const ranges = claims.flatMap(rivalRanges);
    if (ranges.length > 0) this.tentative.set(key, ranges);
    return true;
  }

  lowest(name: Space, scope: string): string | undefined {
    const space = scoped(name, scope);
    const own = this.claims.lowest(space);
    // Stored claims must agree with this one, or the commit is refused.
    if (own?.mode === "agreed") return own.value;
    let count = 2;
    let rows = this.readSet.firstClaims(space, count);
    while (rows.length >= count && rows.every(({ source }) => this.isRewritten(source))) {
      count = rows.length * 8;
      rows = this.readSet.firstClaims(space, count);
    }
    const stored = rows.find(({ source }) => !this.isRewritten(source));
    const below = rows.filter(({ position }) => !stored || position < stored.position).length;
    this.lowestRead.set(space, { position: stored?.position, below });
    return own && (!stored || own.position < stored.position) ? own.value : stored?.value;
  }

  refer(path: string, target: string): void {
    const [{ references }, at] = this.locate(path);
    if (!references.some((reference) => reference.target === target)) references.push({ target, at });
  }

  formerPath(path: string): string {
    return this.renames.formerPath(path);
  }

  former<Config = Members>(path: string): Placed<Config> | undefined {
    const record = this.readSet.records.get(this.formerPath(path));
    if (!record) return undefined;
    const value = this.formerConfigs.get(path) ?? withLeaves(record, record.assigned);
    this.formerConfigs.set(path, value);
    return { path: record.path, value: value as Config };
  }

  formerLowest(space: Space, scope: string): string | undefined {
    return this.readSet.firstClaims(scoped(space, scope), 2)[0]?.value;
  }

  hadReferrers(path: string, cut: CutName): boolean {
    return this.readSet.referrers(this.formerPath(path), cut).length > 0;
  }

  held(path: string): Assignment | undefined {
    const record = this.formerPath(this.locate(path)[0].record.path);
    const at = this.formerPath(path).slice(record.length);
    return this.options.given?.get(path) ?? this.readSet.records.get(record)?.assigned[at];
  }

  past(path: string): Assignment | undefined {
    const past = this.options.taken?.has(path) ? undefined : this.options.past?.get(path);
    return past && !this.isPassedOn(path, past) ? past : undefined;
  }

  /** A value that goes to a renamed entry looks free to the store, since its old claim is dropped. */
  private isPassedOn(path: string, { value }: Assignment): boolean {
    const keyOf = (leaf: string, shown: Scalar): string => `${leaf.slice(leaf.lastIndexOf("/"))} ${shown}`;
    this.passedOn ??= new Set(
      this.renames.paths.values().flatMap((former) => {
        const record = this.readSet.records.get(locationOf(former).path);
        return Object.entries(record?.assigned ?? {})
          .filter(([at]) => isWithin(record?.path + at, former))
          .map(([at, assignment]) => keyOf(at, assignment.value));
      }),
    );
    return this.passedOn.has(keyOf(path, value));
  }

  previous(path: string): Assignment | undefined {
    return this.held(path) ?? this.past(path);
  }

  restore(path: string, kind: KindName): Assignment | undefined {
    const past = this.past(path);
    if (past) this.requireVacant(path, vacancyOf(kind, past), past);
    return past;
  }

  /** A service that only imports a route target does not hold it. */
  private requireVacant(path: string, ranges: ClaimRange[], { value }: Assignment): void {
    this.tentative.set(
      path,
      ranges.map((range) => (range.space === "route-target" ? { ...range, importers: this.importers(value) } : range)),
    );
  }

  /** How many records, other than those under review, import a route target and do not export it. */
  private importers(target: Scalar): number {
    const space = scoped("one-way-target", String(target));
    let count = 64;
    while (this.readSet.firstClaims(space, count).length >= count) count *= 16;
    return this.readSet
      .firstClaims(space, count)
      .filter(({ position, source }) => position === "import" && !this.isRewritten(source)).length;
  }

  private isRewritten(source: string): boolean {
    return this.records.has(source) || this.draft.edited.has(source);
  }

  isAssigned(path: string, value: Scalar): boolean {
    return Object.values(this.locate(path)[0].assigned).some((assignment) => assignment.value === value);
  }

  assign(path: string, assignment: Assignment): void {
    const [{ assigned }, at] = this.locate(path);
    assigned[at] = assignment;
  }

  draw(draw: Draw): Assignment | undefined {
    const { allocator } = this.options;
    if (!allocator) return undefined;
    const { assignment, objection, unlessTaken } = allocate(allocator, draw, this.held(draw.at), this.past(draw.at));
    if (objection) this.objections.push(objection);
    if (!assignment) return undefined;
    if (unlessTaken) this.requireVacant(draw.at, unlessTaken, assignment);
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
    return this.isNew(intent) || this.readSet.hasNodes(intent);
  }

  needWhole(intent: string): void {
    if (this.isNew(intent) || this.readSet.hasSubtree(intent)) return;
    if (!this.options.readsLess) this.readSet.needSubtree(intent);
    // Whatever its size, a service can be made smaller, and can be imported.
    else if (!this.options.given && this.unit.some(({ record }) => this.grows(record))) throw new TooWide();
  }

  private isNew(intent: string): boolean {
    return this.draft.edited.has(intent) && !this.readSet.records.has(intent);
  }

  private grows({ path, config }: ConfigRecord): boolean {
    return JSON.stringify(config).length > JSON.stringify(this.stored(path) ?? {}).length;
  }
}

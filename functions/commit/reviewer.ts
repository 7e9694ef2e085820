// One pass of the rules over the records that a write changes or disturbs.
import type { Members } from "../../yang/engine/data.ts";
import { encodeKey } from "../../yang/engine/path.ts";
import type { Allocator } from "../allocation/allocator.ts";
import { rowKeyOf } from "../allocation/claims.ts";
import { isKind, KINDS, locate, scoped } from "../allocation/spaces.ts";
import { RULES } from "../intents/index.ts";
import type { Placed } from "../intents/models.ts";
import type { Assignment, Draw, Hold, Review } from "../intents/review.ts";
import type { ErrorRule, Space, WarningRule } from "../intents/rules.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, Probe } from "../store/claims.ts";
import type { Reference } from "../store/holds.ts";
import { assemble, type ConfigRecord, type CutName } from "../store/layout.ts";
import { type Assigned, withLeaves } from "../store/stored-record.ts";
import { Agenda } from "./agenda.ts";
import { type Draft, danglingTo } from "./draft.ts";
import { answerDraw } from "./draws.ts";
import type { Ledger } from "./ledger.ts";
import { requireWeight } from "./limits.ts";

/** What the rules have made of one record. */
export interface Reviewed {
  record: ConfigRecord;
  assigned: Assigned;
  claims: Map<string, Claim>;
  references: Reference[];
}

export interface ReviewOptions {
  asn: number;
  /** Absent for a document that is judged alone, which draws nothing. */
  allocator?: Allocator;
  /** Records to review although the write does not touch them. */
  also?: string[];
  /** Values, by path, that leaves are to show: from an import or a controller's report. */
  given?: ReadonlyMap<string, Assignment>;
  /** Values, by path, that leaves once showed and should show again if they are still free. */
  past?: ReadonlyMap<string, Assignment>;
  /** RDs that an earlier pass has found to be another service's. */
  takenRds?: ReadonlySet<string>;
}

const MAX_WARNINGS = 1000;

export class Reviewer implements Review {
  readonly asn: number;
  readonly objections: Objection[] = [];
  readonly warnings: Warning[] = [];
  readonly reviewed = new Map<string, Reviewed>();
  readonly revivals = new Map<string, Omit<Probe, "allowed">[]>();
  /** The spaces whose lowest claim was relied on, with its stored position and the rewritten rows below it. */
  readonly lowestRead = new Map<string, { position: string | undefined; below: number }>();
  private readonly ledger: Ledger;
  private readonly draft: Draft;
  private readonly options: ReviewOptions;
  private readonly agenda: Agenda;
  private readonly lowestClaimed = new Map<string, Claim>();
  private readonly newReferrers = new Map<string, ConfigRecord[]>();
  private claimCount = 0;
  private unit: Reviewed[] = [];

  constructor(ledger: Ledger, draft: Draft, options: ReviewOptions) {
    this.asn = options.asn;
    this.ledger = ledger;
    this.draft = draft;
    this.options = options;
    this.agenda = new Agenda(ledger, draft, options.also);
    requireWeight(ledger.records.size + draft.edited.size);
    this.run();
  }

  private run(): void {
    const { agenda, draft } = this;
    for (const [path, { after }] of draft.edited) if (!after) agenda.addTargets(path, []);
    for (const [cut, review] of RULES) {
      for (const records of agenda.unitsOf(cut)) {
        const [head] = records as [ConfigRecord];
        this.unit = records.map((record) => this.open(record));
        review(this, {
          path: head.path,
          value: (records.length > 1 ? assemble(records, head.steps.length) : head.config) as never,
        });
        for (const reviewed of this.unit) this.close(reviewed);
      }
    }
    for (const { after } of draft.edited.values()) if (after && !this.reviewed.has(after.path)) this.open(after);
  }

  private open(record: ConfigRecord): Reviewed {
    const references =
      this.draft.edited.get(record.path)?.references ?? this.ledger.records.get(record.path)?.holds.references ?? [];
    const reviewed: Reviewed = { record, assigned: {}, claims: new Map(), references: [...references] };
    this.reviewed.set(record.path, reviewed);
    return reviewed;
  }

  /** Lets the records that are reviewed later see what this one has become. */
  private close({ record, references, claims }: Reviewed): void {
    const isEdited = this.draft.edited.has(record.path);
    // A node that no edit touches can still claim something else, through what it inherits.
    const had = this.ledger.records.get(record.path)?.holds.claims ?? [];
    if (isEdited || had.length !== claims.size || had.some((claim) => !claims.has(rowKeyOf(claim))))
      this.agenda.addTargets(record.path, references);
    for (const { target } of isEdited ? references : []) {
      const referrers = this.newReferrers.get(target) ?? [];
      referrers.push(record);
      this.newReferrers.set(target, referrers);
    }
  }

  /** The record of the unit under review that holds a node, and the node's path within it. */
  private locate(at: string): [Reviewed, string] {
    for (let end = at.length; end > 0; end = at.lastIndexOf("/", end - 1)) {
      const reviewed = this.reviewed.get(at.slice(0, end));
      if (reviewed) return [reviewed, at.slice(end)];
    }
    throw new Error(`${at} is in no record under review.`);
  }

  record<Config = Members>(path: string): Config | undefined {
    return this.agenda.current(path)?.config as Config | undefined;
  }

  stored<Config = Members>(path: string): Config | undefined {
    return this.ledger.records.get(path)?.config as Config | undefined;
  }

  referrers(path: string, cut: CutName): string[] {
    const stored = this.ledger.referrers(path, cut).filter((source) => !this.draft.edited.has(source));
    return [
      ...stored,
      ...(this.newReferrers.get(path) ?? []).filter((record) => record.cut.name === cut).map((record) => record.path),
    ];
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
    if (!twin) requireWeight(this.ledger.records.size + this.draft.edited.size, ++this.claimCount);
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
    const isRewritten = (source: string): boolean => this.reviewed.has(source) || this.draft.edited.has(source);
    let count = 2;
    let rows = this.ledger.firstClaims(space, count);
    while (rows.length >= count && rows.every(({ source }) => isRewritten(source))) {
      count = rows.length * 8;
      rows = this.ledger.firstClaims(space, count);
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
    return this.held(path) ?? this.options.past?.get(path);
  }

  private held(path: string): Assignment | undefined {
    const [{ record }, at] = this.locate(path);
    return this.options.given?.get(path) ?? this.ledger.records.get(record.path)?.assigned[at];
  }

  assign(path: string, assignment: Assignment): void {
    const [{ assigned }, at] = this.locate(path);
    assigned[at] = assignment;
  }

  /** A suffix that was drawn before any PE had it is drawn again if the first PE's RD is taken. Nobody has built on it yet. */
  private mustGiveWay({ rdBases = [], owner }: Draw, { value }: Assignment): boolean {
    if (!rdBases.some((base) => this.options.takenRds?.has(base.replace(/0$/, String(value))))) return false;
    this.needWhole(owner);
    const isBuiltOnIt = (claim: Claim): boolean =>
      claim.space === "rd" && claim.at === "" && claim.value.endsWith(`:${value}`);
    return !this.unit.some(({ record }) => this.ledger.records.get(record.path)?.holds.claims.some(isBuiltOnIt));
  }

  draw(draw: Draw): Assignment | undefined {
    const { allocator, past } = this.options;
    if (!allocator) return undefined;
    const shown = this.held(draw.at);
    const held = shown && this.mustGiveWay(draw, shown) ? undefined : shown;
    const { assignment, objection, revival } = answerDraw(allocator, draw, held, past?.get(draw.at));
    if (objection) this.objections.push(objection);
    if (revival) this.revivals.set(draw.at, revival);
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
    return (edited !== undefined && !edited.before) || this.ledger.hasSubtree(intent);
  }

  needWhole(intent: string): void {
    if (!this.isWhole(intent)) this.ledger.needSubtree(intent);
  }
}

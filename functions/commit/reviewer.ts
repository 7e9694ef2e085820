// One pass of the rules over the records that a write changes or disturbs.
import type { Members } from "../../yang/engine/data.ts";
import { encodeKey } from "../../yang/engine/path.ts";
import type { Allocator } from "../allocation/allocator.ts";
import { rowKeyOf } from "../allocation/claims.ts";
import { isKind, KINDS, locate, scoped } from "../allocation/spaces.ts";
import { REACH, REVIEWERS } from "../intents/index.ts";
import type { Placed } from "../intents/models.ts";
import type { Assignment, Draw, Hold, Review } from "../intents/review.ts";
import type { ErrorRule, Space, WarningRule } from "../intents/rules.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, Probe } from "../store/claims.ts";
import { type Assigned, withLeaves } from "../store/entries.ts";
import type { Reference } from "../store/holds.ts";
import { assemble, type CutName, type Piece, placeOf } from "../store/layout.ts";
import { type Draft, danglingTo, differs } from "./draft.ts";
import { answerDraw } from "./draws.ts";
import type { Ledger } from "./ledger.ts";

/** What the rules have made of one record. */
export interface Reviewed {
  piece: Piece;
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
}

const MAX_WARNINGS = 1000;

export class Reviewer implements Review {
  readonly asn: number;
  readonly objections: Objection[] = [];
  readonly warnings: Warning[] = [];
  readonly reviewed = new Map<string, Reviewed>();
  readonly revivals = new Map<string, Omit<Probe, "allowed">[]>();
  /** The spaces whose lowest claim was relied on, with the stored position that it was. */
  readonly lowestRead = new Map<string, string | undefined>();
  /** The values that this pass drew, as kind and text. */
  readonly drawn = new Set<string>();
  private readonly ledger: Ledger;
  private readonly draft: Draft;
  private readonly options: ReviewOptions;
  /** The records to review, whether edited or disturbed. */
  private readonly due = new Set<string>();
  private readonly spread = new Set<string>();
  private readonly lowestClaimed = new Map<string, Claim>();
  private readonly newReferrers = new Map<string, Piece[]>();
  private unit: Reviewed[] = [];

  constructor(ledger: Ledger, draft: Draft, options: ReviewOptions) {
    this.asn = options.asn;
    this.ledger = ledger;
    this.draft = draft;
    this.options = options;
    this.run();
  }

  private run(): void {
    for (const path of this.options.also ?? []) this.due.add(path);
    for (const [path, { before, after }] of this.draft.edited) {
      this.due.add(path);
      const members = REACH[(after ?? before)?.cut.name ?? "top"]?.members;
      if (after && members && differs(members, before?.config, after.config))
        this.disturbReferrers(path, after.cut.name);
    }
    for (const [cut, review] of REVIEWERS) {
      this.disturbTargets(cut);
      for (const pieces of this.unitsOf(cut)) {
        this.unit = pieces.map((piece) => this.open(piece));
        const [head] = pieces as [Piece];
        review(this, {
          path: head.path,
          value: (pieces.length > 1 ? assemble(pieces, head.steps.length) : head.config) as never,
        });
        for (const reviewed of this.unit) this.publish(reviewed);
      }
    }
    for (const { after } of this.draft.edited.values()) if (after && !this.reviewed.has(after.path)) this.open(after);
  }

  private current(path: string): Piece | undefined {
    const edited = this.draft.edited.get(path);
    return edited ? edited.after : this.ledger.record(path);
  }

  private disturbReferrers(path: string, cut: CutName): void {
    if (this.spread.has(path)) return;
    this.spread.add(path);
    for (const kind of REACH[cut]?.referrers ?? []) {
      for (const referrer of this.ledger.referrers(path, kind)) {
        this.due.add(referrer);
        this.disturbReferrers(referrer, kind);
      }
    }
  }

  private disturbTargets(cut: CutName): void {
    for (const [path, { before, after }] of this.draft.edited) {
      const reach = REACH[(after ?? before)?.cut.name ?? "top"];
      if (!reach?.targets?.includes(cut) || (reach.members && !differs(reach.members, before?.config, after?.config)))
        continue;
      for (const { target } of [...(before?.holds.references ?? []), ...(this.reviewed.get(path)?.references ?? [])]) {
        if (this.spread.has(target) || placeOf(target).cut.name !== cut) continue;
        this.due.add(target);
        this.disturbReferrers(target, cut);
      }
    }
  }

  /** For a service, its head and all of its nodes that are at hand. Otherwise one record. */
  private unitsOf(cut: CutName): Piece[][] {
    const units = new Map<string, Piece[]>();
    for (const path of this.due) {
      const place = this.current(path) ?? this.draft.edited.get(path)?.before;
      const head =
        place &&
        (place.cut.name === cut ? this.current(path) : place.cut.name === `${cut}-node` && this.current(place.intent));
      if (head) units.set(head.path, [head]);
    }
    if (units.size === 0 || !units.values().next().value?.[0]?.cut.compound) return [...units.values()];
    for (const path of new Set([...this.ledger.records.keys(), ...this.draft.edited.keys()])) {
      const piece = this.current(path);
      if (piece && piece.intent !== path) units.get(piece.intent)?.push(piece);
    }
    return [...units.values()];
  }

  private open(piece: Piece): Reviewed {
    const references =
      this.draft.edited.get(piece.path)?.references ?? this.ledger.records.get(piece.path)?.holds.references ?? [];
    const reviewed: Reviewed = { piece, assigned: {}, claims: new Map(), references: [...references] };
    this.reviewed.set(piece.path, reviewed);
    return reviewed;
  }

  private publish({ piece, references }: Reviewed): void {
    if (!this.draft.edited.has(piece.path)) return;
    for (const { target } of references)
      this.newReferrers
        .set(target, this.newReferrers.get(target) ?? [])
        .get(target)
        ?.push(piece);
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
    return this.current(path)?.config as Config | undefined;
  }

  referrers(path: string, cut: CutName): string[] {
    const stored = this.ledger.referrers(path, cut).filter((source) => !this.draft.edited.has(source));
    return [
      ...stored,
      ...(this.newReferrers.get(path) ?? []).filter((piece) => piece.cut.name === cut).map((piece) => piece.path),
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
    const [{ piece, claims }, at] = this.locate(path);
    const claim: Claim = { ...spot, owner: mode === "note" ? "" : owner, source: piece.path, at, value, pool, mode };
    const twin = claims.get(rowKeyOf(claim));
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
    this.lowestRead.set(space, stored?.position);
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
    const [{ piece }, at] = this.locate(path);
    return this.options.given?.get(path) ?? this.ledger.records.get(piece.path)?.assigned[at];
  }

  assign(path: string, assignment: Assignment): void {
    const [{ assigned }, at] = this.locate(path);
    assigned[at] = assignment;
  }

  draw(draw: Draw): Assignment | undefined {
    const { allocator, past } = this.options;
    if (!allocator) return undefined;
    const held = this.held(draw.at);
    const { assignment, objection, revival } = answerDraw(allocator, draw, held, past?.get(draw.at));
    if (objection) this.objections.push(objection);
    if (revival) this.revivals.set(draw.at, revival);
    if (!assignment) return undefined;
    if (assignment !== held && !revival) this.drawn.add(`${draw.kind} ${assignment.value}`);
    this.assign(draw.at, assignment);
    this.claim({ ...draw, space: draw.kind, value: String(assignment.value) }, assignment.pool ?? null);
    return assignment;
  }

  withAssigned<Value>(intent: Placed<Value>): Placed<Value> {
    if (this.unit.every(({ assigned }) => Object.keys(assigned).length === 0)) return intent;
    const pieces = this.unit.map(({ piece, assigned }) => ({
      steps: piece.steps,
      config: withLeaves(piece, assigned),
    }));
    return { path: intent.path, value: assemble(pieces, pieces[0]?.steps.length) as Value };
  }

  isWhole(intent: string): boolean {
    const edited = this.draft.edited.get(intent);
    return (edited !== undefined && !edited.before) || this.ledger.hasSubtree(intent);
  }

  needWhole(intent: string): void {
    if (!this.isWhole(intent)) this.ledger.needSubtree(intent);
  }
}

// The warnings that depend on what the store holds beside the write's own records.
import { spotOf } from "../../allocation/claims.ts";
import {
  CLAIMS_IN_A_SEARCH,
  type ClaimCheck,
  type Finding,
  type InventoryPort,
  type PortCheck,
} from "../../intents/review.ts";
import { type Port, portScope } from "../../pe-names.ts";
import type { Warning } from "../../refusal.ts";
import {
  type Claim,
  type ClaimRange,
  type ClaimRow,
  isClaimInRange,
  selectOtherOwners,
  selectProbed,
} from "../../store/claims.ts";
import { type Load, type PortFacts, selectPortFacts } from "../../store/pe-lookup.ts";
import { readAs, type Statement } from "../../store/sql.ts";
import type { TenantRow } from "../../store/tenants.ts";
import { loadChanges } from "../build/port-loads.ts";
import { missing, rivals } from "../build/store-questions.ts";
import { mayClash, sharedTarget, standingClash } from "../conflicts.ts";
import { type Plan, unknownTarget } from "../plan.ts";
import type { ReadSet } from "../read-set.ts";
import { rangesOf } from "../review/claim-set.ts";
import { renumbered, type User } from "./renumbered.ts";

/** A warning, or a fact for a rule's check. */
export type Answer = { warning: Warning } | { check: ClaimCheck; claims: ClaimRow[] } | { port: PortFacts } | User;

export type FoundWarning = Warning & Pick<Finding, "isNew">;

export interface StoreWarnings {
  queries: Statement<Answer>[];
  /** All of the write's warnings, given the rows of those queries. */
  judge(answers: Answer[]): FoundWarning[];
}

const MAX_ASKED = 1000;

/** Finds the write's own claims in a range. */
function indexOf(held: Claim[]): (range: ClaimRange) => Claim[] {
  const [bySpace, bySpot] = [Map.groupBy(held, ({ space }) => space), Map.groupBy(held, spotOf)];
  return (range) => {
    const { space, from, to } = range;
    const near = from[0] === to[0] ? bySpot.get(spotOf({ space, position: from[0] })) : bySpace.get(space);
    return (near ?? [])
      .values()
      .filter((claim) => isClaimInRange(claim, range))
      .take(CLAIMS_IN_A_SEARCH)
      .toArray();
  };
}

function directQueries({ id, mayClash: hasClashes }: TenantRow, plan: Plan, thorough: boolean): Statement<Warning>[] {
  const first = <Item>(items: Item[]): Item[] => (thorough ? items : items.slice(0, MAX_ASKED));
  const contested = new Set(plan.contested);
  const targets = plan.held.filter(({ space, isQuiet }) => space === "route-target" && !isQuiet);
  const standing = hasClashes
    ? plan.held.filter((claim) => claim.mode === "exclusive" && mayClash(claim) && !contested.has(claim))
    : [];
  return [
    ...missing(id, first(plan.unresolved.filter(({ required }) => !required)), unknownTarget),
    ...rivals(id, plan.claims, first(targets), selectOtherOwners, sharedTarget),
    ...rivals(id, plan.claims, first(standing), selectOtherOwners, standingClash),
  ];
}

/** Each with what the write adds to its load. */
function portsAsked(readSet: ReadSet, { portChecks, claims }: Plan): (Port & Load & { check: PortCheck })[] {
  const loads = loadChanges(claims);
  return portChecks.flatMap((check) =>
    check.ports.map((port) => {
      const changes = readSet
        .pe(port.element)
        .names.flatMap((element) => loads.get(portScope({ ...port, element })) ?? []);
      const [toCe, toPe] = (["toCe", "toPe"] as const).map((way) =>
        changes.reduce((sum, change) => sum + change[way], 0),
      );
      return { ...port, check, toCe: toCe ?? 0, toPe: toPe ?? 0 };
    }),
  );
}

/** Without a tenant, the document is judged alone. */
export function storeWarnings(
  tenant: TenantRow | undefined,
  readSet: ReadSet,
  plan: Plan,
  thorough = false,
): StoreWarnings {
  const { claimChecks, portChecks, warnings, reviewed } = plan;
  const ownClaims = indexOf(claimChecks.length > 0 ? plan.held : []);
  const ranges = claimChecks.flatMap((check) =>
    check.searches.flatMap(rangesOf).map((range) => ({ ...range, allowed: 0, check })),
  );
  const own = ranges.flatMap((range): Answer[] => {
    const found = ownClaims(range);
    return found.length > 0 ? [{ check: range.check, claims: found }] : [];
  });
  const ports = portsAsked(readSet, plan);

  const queries: Statement<Answer>[] = tenant
    ? [
        ...readAs(directQueries(tenant, plan, thorough), (warning) => [{ warning }]),
        // What the write's own records claim is known better here.
        ...readAs(selectProbed(tenant.id, ranges, CLAIMS_IN_A_SEARCH), ({ question, claims: found }) => [
          { check: question.check, claims: found.filter(({ source }) => !reviewed.has(source)) },
        ]),
        ...readAs(selectPortFacts(tenant.id, ports), (port) => [{ port }]),
      ]
    : [];

  function judge(answers: Answer[]): FoundWarning[] {
    const all: FoundWarning[] = [...warnings];
    const found = new Map<object, ClaimRow[]>();
    const facts = new Map<object, InventoryPort[]>();
    for (const answer of [...answers, ...own]) {
      if ("warning" in answer) all.push(answer.warning);
      else if ("check" in answer) found.set(answer.check, [...(found.get(answer.check) ?? []), ...answer.claims]);
      else if ("port" in answer) {
        const { port } = answer;
        const { check, toCe, toPe } = ports[port.index] as (typeof ports)[number];
        const after = { ...port, toCe: port.toCe + toCe, toPe: port.toPe + toPe, loadGrows: toCe > 0 || toPe > 0 };
        facts.set(check, [...(facts.get(check) ?? []), after]);
      }
    }
    for (const check of claimChecks) {
      const finding = check.judge(found.get(check) ?? []);
      if (finding) all.push({ ...finding, path: check.at });
    }
    for (const check of portChecks)
      for (const finding of check.judge(facts.get(check) ?? [])) all.push({ ...finding, path: check.at });
    // A rival that the write has read is found twice, and a port that has two names is judged under both.
    return [...new Map(all.map((warning) => [`${warning.rule} ${warning.path} ${warning.message}`, warning])).values()];
  }

  return { queries, judge };
}

/** Puts `renumbered` before a write's other warnings. It is looked for even where those are not. */
export function withRenumbered(others: StoreWarnings, tenant: TenantRow, readSet: ReadSet, plan: Plan): StoreWarnings {
  const { queries, judge } = renumbered(tenant, readSet, plan);
  return {
    queries: [...queries, ...others.queries],
    judge: (answers) => [...judge(answers.filter((answer) => "user" in answer)), ...others.judge(answers)],
  };
}

export const toWarning = ({ rule, path, message }: FoundWarning): Warning => ({ rule, path, message });

// What an event on a segment, a circuit or a bearer means to one audience. It can enter or leave a domain without changing.
import type { Members } from "../../yang/engine/data.ts";
import { spaceOfNeeds } from "../intents/dependencies.ts";
import { isTestOnly } from "../intents/test-only.ts";
import type { EventRow, VersionRow } from "../store/events.ts";
import type { CutName, RecordLocation } from "../store/layout.ts";
import { parseNeeded } from "../store/needs.ts";
import type { Audience } from "./audience.ts";

const CUTS_SEEN_BY_CONTENT: CutName[] = ["segment", "service-circuit", "bearer"];

export const isSeenByContent = ({ cut }: RecordLocation): boolean => CUTS_SEEN_BY_CONTENT.includes(cut.name);

export const comesAndGoes = (head: RecordLocation): boolean =>
  isSeenByContent(head) || head.cut.name === "network-circuit";

/** The PEs that count as depending on the intent just before the event, and just after it. */
export function neededAround({ need, neededBefore, neededAfter }: EventRow): [string[], string[]] {
  const [before, after] = [parseNeeded(neededBefore), parseNeeded(neededAfter ?? neededBefore)];
  // A need begins before the services that have it are announced, and ends after them.
  const meanwhile = [...before, ...after];
  return need === "ends" ? [meanwhile, after] : [before, meanwhile];
}

/** Such an event says only that PEs start or stop using the intent's keys. */
export const isAboutKeys = (row: EventRow, head: RecordLocation): boolean => row.need !== null && !spaceOfNeeds(head);

/** It is news to a domain's token that asks for keys, if those PEs are its own. */
export const hearsOfKeys = ({ neededAfter }: EventRow, audience: Audience): boolean =>
  audience.getsKeysByUse &&
  (neededAfter === null || parseNeeded(neededAfter).some((element) => audience.owns(element)));

export interface Presence {
  /** What the audience is told has happened. */
  action: string;
  /** The intent stays, but no longer in this domain. */
  leavesDomain: boolean;
}

/** Undefined if it is no news to the audience. `versions` are the record just before the event and just after it. */
export function presenceOf(
  row: EventRow,
  head: RecordLocation,
  versions: (VersionRow | undefined)[],
  audience: Audience,
): Presence | undefined {
  const configs = versions.map((version): Members | undefined =>
    isSeenByContent(head) && version?.body ? JSON.parse(version.body) : undefined,
  );
  const [wasTest, isTest] = configs.map((config) => isTestOnly(config) && !audience.readsHistory);
  const needed = neededAround(row);
  const [was, is] = versions.map(
    (version, side) =>
      version !== undefined &&
      ![wasTest, isTest][side] &&
      audience.includes(head, version, configs[side], needed[side] ?? []),
  );
  const action = row.type.slice(row.type.indexOf(".") + 1);
  if (row.need && audience.isDomain && !isAboutKeys(row, head))
    return was === is ? undefined : { action: is ? "created" : "deleted", leavesDomain: !is };
  if (!was && !is) return undefined;
  if (action === "updated" && wasTest !== isTest) return { action: is ? "created" : "deleted", leavesDomain: false };
  return { action, leavesDomain: action === "updated" && !is };
}

// What is in every domain's slice can still tell of another domain's PEs. A domain's token gets it without those members.
import type { Event, Snapshot } from "../../schema/contracts/webhooks.ts";
import type { Session } from "../auth/session.ts";
import { ownAmong, readUse } from "../elements/domain.ts";
import { distinct, type Segment } from "../intents/models.ts";
import { toKey } from "../store/keys.ts";
import { isService, locationOf, locationsOn } from "../store/layout.ts";

type Item = Pick<Snapshot["items"][number], "effective">;

/** A segment that lists no members is in every slice, and its election names the PEs that use it. */
export async function hideOthersElections(session: Session, items: Item[]): Promise<void> {
  if (!session.elements) return;
  const segments = items.flatMap(({ effective }) => effective?.["ethernet-segments"] ?? []);
  const own = await ownAmong(session, distinct(segments.flatMap(({ elements = [] }) => elements)));
  for (const segment of segments)
    if (segment.elements?.length && !segment.elements.some((element) => own.has(element)))
      Object.assign(segment, { elements: undefined, "designated-forwarders": undefined });
}

/** The node-id of the network node that a path lies in. */
const nodeIdOf = (path: string): string | undefined =>
  locationsOn(locationOf(path).steps)
    .find(({ cut }) => cut.name === "network-node")
    ?.steps.at(-1)
    ?.keys?.map(String)[0];

const isSegment = (path: string): boolean => locationOf(path).cut.name === "segment";

const listsMembers = ({ intent = {} }: Event["data"]): boolean =>
  (Object.values(intent).flat() as Segment[]).some(({ member }) => member);

/** A service has one cause for all of its domains, and any domain may have reported on what is on no PE. */
export async function hideOthers(session: Session, events: Event[]): Promise<void> {
  if (!session.elements) return;
  const all = events.map(({ data }) => data);
  await hideOthersElections(session, all);
  const reported = all.filter(
    (data) => data.report && !isService(locationOf(data.path)) && !nodeIdOf(data.path) && !listsMembers(data),
  );
  const causes = distinct(all.map(({ cause }) => cause));
  const use = await readUse(
    session,
    distinct([...causes, ...reported.map(({ path }) => path).filter(isSegment)]).map(toKey),
  );
  const own = await ownAmong(
    session,
    distinct([...causes.map(nodeIdOf), ...reported.map(({ report }) => report?.element)]),
  );
  for (const data of reported)
    if (!own.has(data.report?.element as string) && !(isSegment(data.path) && use.get(toKey(data.path))))
      data.report = undefined;
  const isOthers = (cause: string): boolean => {
    const node = nodeIdOf(cause);
    return node !== undefined && !own.has(node) && !use.get(toKey(cause));
  };
  const hidden = new Set<string | undefined>(causes.filter(isOthers));
  for (const data of all) if (hidden.has(data.cause)) data.cause = undefined;
}

// A type-2 ESI is learned on the device, so it comes with a controller's report.
import type { Report } from "../../schema/contracts/webhooks.ts";
import { KINDS } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import { AUTO_ESI, esiTypeOf } from "../intents/ethernet-segment.ts";
import type { Segment } from "../intents/models.ts";
import { invalid, type Warning } from "../refusal.ts";
import { withoutHolders } from "../status/domain-reports.ts";
import { readSubject, subjectOf } from "../status/reports.ts";

/** Returns the warning `renumbered`, if the segment had another. */
export async function learnEsi(session: Session, report: Report, text: string): Promise<Warning[]> {
  const { head: segment } = await readSubject(session, subjectOf(session, report), report);
  const esi = text.trim().toLowerCase();
  const config = segment.config as Segment;
  if (segment.cut.name !== "segment" || esiTypeOf(config) !== 2 || config["ethernet-segment-identifier"]) {
    throw invalid("esi: only a segment of ESI type 2 with no ESI of its own learns one from a report.", segment.path);
  }
  if (!KINDS.esi.parse(esi) || !/^02:.*:00$/.test(esi)) {
    throw invalid(
      "esi: a type-2 ESI is 02, the root bridge's MAC (6 octets), its priority (2) and 00, such as 02:00:00:5e:00:53:01:80:00:00.",
      segment.path,
    );
  }
  const { warnings } = await commit(session, {
    edits: [],
    review: [segment.path],
    given: new Map([[segment.path + AUTO_ESI, { value: esi }]]),
  }).catch((error) => {
    throw withoutHolders(session, segment.path, error);
  });
  return warnings.filter(({ rule }) => rule === "renumbered");
}

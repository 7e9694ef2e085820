import * as z from "zod";
import { listOf } from "../../../schema/contracts/common.ts";
import {
  AnyReport,
  Event,
  EventQuery,
  type Filter,
  Snapshot,
  SnapshotQuery,
} from "../../../schema/contracts/webhooks.ts";
import type { Session } from "../../auth/session.ts";
import { decodeCursor } from "../../cursor.ts";
import { sliceOpenerOf } from "../../elements/domain.ts";
import { Audience } from "../../events/audience.ts";
import { hideOthers, hideOthersElections } from "../../events/confined.ts";
import { confineFilter } from "../../events/filters.ts";
import { listEvents } from "../../events/history.ts";
import { readSnapshot } from "../../events/snapshot.ts";
import { waitFor } from "../../http/wait.ts";
import { addWarnings } from "../../http/warnings.ts";
import { learnEsi } from "../../operations/learn-esi.ts";
import { refusal } from "../../refusal.ts";
import { recordReport } from "../../status/reports.ts";
import { takeReport } from "../../teardown/reports.ts";
import { route } from "../route.ts";

function audienceOf(session: Session, filter: Filter): Audience {
  const open = sliceOpenerOf(session);
  if (filter["include-secrets"] && !open)
    throw refusal(403, "access-denied", "A reader's token cannot ask for key material.");
  return new Audience(filter, open, session.tenant.pes > 0, session.elements);
}

export const eventRoutes = [
  route({
    id: "listEvents",
    method: "GET",
    path: "/v1/events",
    access: "read",
    admits: ["domain", "partner"],
    summary: "Poll for events, oldest first, each shaped as its webhook body",
    query: EventQuery,
    response: listOf(Event).extend({ sequence: z.int().describe("What to send as `after` next time") }),
    handle({ session, request, query }) {
      const [after] = decodeCursor(query.cursor, query.after ?? session.tenant.pruned);
      const filter = confineFilter(session, { ...query, events: query.events ?? ["*"] });
      return waitFor(session, request, query.wait ?? 0, async (current, seen = after) => {
        const answer = await listEvents(current, audienceOf(current, filter), seen, query.limit);
        await hideOthers(current, answer.items);
        return { answer, isFinal: answer.items.length > 0, sequence: answer.sequence };
      });
    },
  }),
  route({
    id: "getSnapshot",
    method: "GET",
    path: "/v1/snapshot",
    access: "read",
    admits: ["domain"],
    summary: "Read every intent of a domain as of one sequence, from which a new controller continues",
    query: SnapshotQuery,
    response: Snapshot,
    async handle({ session, query }) {
      const snapshot = await readSnapshot(session, audienceOf(session, query), query.limit, query.cursor);
      await hideOthersElections(session, snapshot.items);
      return snapshot;
    },
  }),
  route({
    id: "report",
    method: "POST",
    path: "/v1/reports",
    access: "report",
    admits: ["domain"],
    summary: "Report the status of a service, node, access or circuit, or that it has been removed",
    body: AnyReport,
    async handle({ session, body }) {
      const headers = new Headers();
      await takeReport(session, body, async (report) => {
        if (report.esi !== undefined) addWarnings(headers, await learnEsi(session, report, report.esi));
        await recordReport(session, report);
      });
      return new Response(null, { status: 204, headers });
    },
  }),
];

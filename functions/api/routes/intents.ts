import * as z from "zod";
import { DataPath, listOf, PageQuery, paging, Warning, YangData } from "../../../schema/contracts/common.ts";
import {
  DryRunQuery,
  Effective,
  ElementQuery,
  IntentQuery,
  PathQuery,
  Revision,
  RevisionQuery,
  Rider,
  RiderQuery,
  RolledBack,
  StatusDetail,
  Summary,
  Verdict,
} from "../../../schema/contracts/intents.ts";
import { Input } from "../../../yang/engine/input.ts";
import { readIntentPath } from "../../datastore/paths.ts";
import { withAssigned } from "../../datastore/state.ts";
import { readEffective } from "../../elements/effective.ts";
import { listRiders } from "../../elements/riders.ts";
import { listRevisions, readIntentAt } from "../../events/history.ts";
import { wrapIntent } from "../../events/render.ts";
import { isStrict } from "../../http/body.ts";
import { requireRule } from "../../intents/rule-names.ts";
import { STANDING_RULES } from "../../intents/rules.ts";
import { judge } from "../../operations/judge.ts";
import { rollBack } from "../../operations/rollback.ts";
import { listWarnings, warningsOf } from "../../operations/warnings.ts";
import { notFound } from "../../refusal.ts";
import { listIntents, readStatus } from "../../status/summaries.ts";
import { ROOT } from "../../store/layout.ts";
import { readDatastore } from "../input.ts";
import { route } from "../route.ts";

export const intentRoutes = [
  route({
    id: "validate",
    method: "POST",
    path: "/v1/validate",
    access: "read",
    summary: "Judge a whole-datastore document by itself, against the models and the rules",
    yangBody: "network",
    response: Verdict,
    async handle({ session: { tenant }, request, bytes }) {
      const input = new Input({ strict: isStrict(request), keepForeign: tenant.foreignData === "keep" });
      return judge(readDatastore(input, ROOT, request, await bytes()), input, tenant.asn);
    },
  }),
  route({
    id: "listIntents",
    method: "GET",
    path: "/v1/intents",
    access: "read",
    summary: "Search the intents",
    query: IntentQuery,
    response: listOf(Summary),
    handle: ({ session, query }) => listIntents(session, query),
  }),
  route({
    id: "getStatus",
    method: "GET",
    path: "/v1/intents/status",
    access: "read",
    summary: "Read what controllers have reported on an intent, node by node",
    query: PathQuery,
    response: StatusDetail,
    handle: ({ session, query }) => readStatus(session, readIntentPath(query.path)),
  }),
  route({
    id: "listWarnings",
    method: "GET",
    path: "/v1/intents/warnings",
    access: "read",
    summary: "List a stored intent's warnings, as they stand now",
    query: PathQuery.extend(paging),
    response: listOf(Warning),
    handle: ({ session, query }) => warningsOf(session, readIntentPath(query.path), query.limit, query.cursor),
  }),
  route({
    id: "listTenantWarnings",
    method: "GET",
    path: "/v1/warnings",
    access: "read",
    summary: "List the warnings of all intents, as they stand now. A page can be empty although more follow.",
    query: PageQuery.extend({ rule: z.string().trim().max(100).optional() }),
    response: listOf(Warning),
    handle({ session, query: { rule, limit, cursor } }) {
      if (rule !== undefined) requireRule(rule, STANDING_RULES, "rule");
      return listWarnings(session, rule, limit, cursor);
    },
  }),
  route({
    id: "getEffective",
    method: "GET",
    path: "/v1/intents/effective",
    access: "read",
    summary: "Read an intent's values after inheritance, with the place that each came from",
    query: ElementQuery.extend({ path: DataPath }),
    response: Effective,
    handle: ({ session, query }) => readEffective(session, readIntentPath(query.path), query.limit, query.cursor),
  }),
  route({
    id: "listRiders",
    method: "GET",
    path: "/v1/intents/riders",
    access: "read",
    summary: "List the services that ride on a circuit, segment or bearer (path), or on a port (element and interface)",
    query: RiderQuery,
    response: listOf(Rider),
    handle: ({ session, query }) => listRiders(session, query),
  }),
  route({
    id: "listRevisions",
    method: "GET",
    path: "/v1/intents/history",
    access: "read",
    summary: "List an intent's revisions, newest first, with who, when and a diff",
    query: PathQuery.extend(paging),
    response: listOf(Revision),
    handle: ({ session, query }) => listRevisions(session, readIntentPath(query.path), query.limit, query.cursor),
  }),
  route({
    id: "getRevision",
    method: "GET",
    path: "/v1/intents/revision",
    access: "read",
    summary: "Read an intent as it was at a sequence",
    query: RevisionQuery,
    response: z.object({ path: DataPath, sequence: z.int(), intent: YangData }),
    async handle({ session, query: { path, sequence } }) {
      const intent = readIntentPath(path);
      const records = await readIntentAt(session, intent, sequence);
      if (records.length === 0) throw notFound(`At the event ${sequence}, ${intent.path}`, intent.path);
      return { path: intent.path, sequence, intent: wrapIntent(intent, records.map(withAssigned)) };
    },
  }),
  route({
    id: "rollBack",
    method: "POST",
    path: "/v1/intents/rollback",
    access: "write",
    summary: "Put an intent back as it was at a sequence, even if it has been deleted since",
    query: DryRunQuery,
    body: RevisionQuery,
    response: RolledBack,
    async handle({ session, query, body }) {
      const { preview, warnings, sequence } = await rollBack(
        session,
        readIntentPath(body.path),
        body.sequence,
        query["dry-run"] ?? false,
      );
      return {
        changes: [],
        allocations: [],
        impact: { elements: [], intents: [] },
        ...preview,
        warnings,
        sequence: sequence ?? null,
      };
    },
  }),
];

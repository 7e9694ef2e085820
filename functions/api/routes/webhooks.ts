import { listOf, PageQuery } from "../../../schema/contracts/common.ts";
import {
  Attempt,
  NewWebhook,
  Replay,
  Rotation,
  Skip,
  Webhook,
  WebhookChange,
  WebhookWithSecret,
} from "../../../schema/contracts/webhooks.ts";
import { quote } from "../../../yang/engine/data.ts";
import { decodeCursor, toList } from "../../cursor.ts";
import { confineFilter } from "../../events/filters.ts";
import { requireRetained } from "../../events/history.ts";
import { notFound, refusal } from "../../refusal.ts";
import { deleteWebhook, listAttempts, listWebhooks, type WebhookRow } from "../../store/webhooks.ts";
import { announceSync } from "../../teardown/announce.ts";
import { forgetEndpoint, reconsiderEndpoint } from "../../teardown/endpoints.ts";
import {
  addWebhooks,
  changeWebhook,
  requireTarget,
  requireWebhook,
  rotateSecret,
  sendTest,
  showAttempt,
  showWebhook,
  skipEvent,
} from "../../webhooks/endpoints.ts";
import { partnerOf } from "../../webhooks/partners.ts";
import { newSecret } from "../../webhooks/secrets.ts";
import { type Route, route } from "../route.ts";

const stateRoute = (action: string, state: WebhookRow["state"], summary: string): Route =>
  route({
    id: `${action}Webhook`,
    method: "POST",
    path: `/v1/webhooks/{id}/${action}`,
    access: "manage",
    admits: ["partner"],
    summary,
    response: Webhook,
    handle: async ({ session, params }) =>
      showWebhook(session, await changeWebhook(session, params.id, () => ({ state }))),
  });

export const webhookRoutes = [
  route({
    id: "createWebhook",
    method: "POST",
    path: "/v1/webhooks",
    access: "manage",
    admits: ["partner"],
    summary: "Register an endpoint",
    body: NewWebhook,
    statuses: [201],
    response: WebhookWithSecret,
    async handle({ session, body: { url, after, ...asked } }) {
      const [secret, filter] = [newSecret(), { ...asked, customer: session.customer }];
      const [row] = await addWebhooks(session, [{ url: requireTarget(session, url), filter, secret, after }]);
      if (after !== undefined && !row?.partner) await reconsiderEndpoint(session, row as WebhookRow);
      return { ...showWebhook(session, row as WebhookRow), secret };
    },
  }),
  route({
    id: "listWebhooks",
    method: "GET",
    path: "/v1/webhooks",
    access: "manage",
    admits: ["partner"],
    summary: "List the endpoints",
    query: PageQuery,
    response: listOf(Webhook),
    handle: async ({ session, query: { limit, cursor } }) =>
      toList(
        await session.store.db.all(
          listWebhooks(session.tenant.id, decodeCursor(cursor, "")[0], limit + 1, partnerOf(session)),
        ),
        limit,
        ({ id }) => [id],
        (row) => showWebhook(session, row),
      ),
  }),
  route({
    id: "getWebhook",
    method: "GET",
    path: "/v1/webhooks/{id}",
    access: "manage",
    admits: ["partner"],
    summary: "Read an endpoint and where it stands",
    response: Webhook,
    handle: async ({ session, params }) => showWebhook(session, await requireWebhook(session, params.id)),
  }),
  route({
    id: "changeWebhook",
    method: "PATCH",
    path: "/v1/webhooks/{id}",
    access: "manage",
    admits: ["partner"],
    summary: "Change an endpoint's URL or filters. Null removes a filter.",
    body: WebhookChange,
    response: Webhook,
    async handle({ session, params, body: { url, ...filter } }) {
      const row = await changeWebhook(session, params.id, (old) => {
        const merged = { ...JSON.parse(old.filter), ...filter };
        return {
          url: url === undefined ? old.url : requireTarget(session, url),
          filter: JSON.stringify(
            confineFilter({ customer: merged.customer }, merged),
            (_, value) => value ?? undefined,
          ),
        };
      });
      if (!row.partner && ["events", "elements", "form"].some((member) => member in filter))
        await reconsiderEndpoint(session, row);
      return showWebhook(session, row);
    },
  }),
  route({
    id: "deleteWebhook",
    method: "DELETE",
    path: "/v1/webhooks/{id}",
    access: "manage",
    admits: ["partner"],
    summary: "Delete an endpoint",
    async handle({ session, params }) {
      const { db, tenant } = session.store;
      if (session.customer !== undefined) await requireWebhook(session, params.id);
      const [deleted, , ended] = await db.write([
        ...deleteWebhook(tenant, params.id),
        forgetEndpoint(tenant, params.id),
      ]);
      if (deleted.length === 0) throw notFound(`The webhook ${quote(params.id)}`);
      await announceSync(session, ended);
    },
  }),
  route({
    id: "listAttempts",
    method: "GET",
    path: "/v1/webhooks/{id}/attempts",
    access: "manage",
    admits: ["partner"],
    summary: "List an endpoint's last 1,000 delivery attempts, newest first",
    query: PageQuery,
    response: listOf(Attempt),
    async handle({ session, params, query: { limit, cursor } }) {
      const { tenant, id } = await requireWebhook(session, params.id);
      const rows = await session.store.db.all(
        listAttempts(tenant, id, decodeCursor(cursor, Number.MAX_SAFE_INTEGER)[0], limit + 1),
      );
      return toList(rows, limit, ({ number }) => [number], showAttempt);
    },
  }),
  stateRoute("pause", "paused", "Stop delivering to an endpoint. It keeps its place."),
  stateRoute("resume", "active", "Deliver again, at once, to an endpoint that is paused, disabled or backing off"),
  route({
    id: "skipEvent",
    method: "POST",
    path: "/v1/webhooks/{id}/skip",
    access: "manage",
    admits: ["partner"],
    summary: "Pass over the event that is next in line",
    body: Skip,
    response: Webhook,
    handle: async ({ session, params, body }) =>
      showWebhook(session, await skipEvent(session, params.id, body.sequence)),
  }),
  route({
    id: "replayEvents",
    method: "POST",
    path: "/v1/webhooks/{id}/replay",
    access: "manage",
    admits: ["partner"],
    summary: "Deliver again from a sequence",
    body: Replay,
    response: Webhook,
    async handle({ session, params, body: { from } }) {
      const row = await changeWebhook(session, params.id, ({ cursor }) => {
        if (from > cursor + 1) {
          const message = `from: the endpoint has not had the event ${cursor + 1} yet, and would never get it. To pass over an event, use skip.`;
          throw refusal(from > session.tenant.sequence + 1 ? 400 : 409, "invalid-value", message);
        }
        requireRetained(session, from - 1);
        return { cursor: from - 1 };
      });
      return showWebhook(session, row);
    },
  }),
  route({
    id: "testWebhook",
    method: "POST",
    path: "/v1/webhooks/{id}/test",
    access: "manage",
    admits: ["partner"],
    summary: "Send a signed webhook.test event, and return how it went",
    response: Attempt,
    handle: ({ session, params }) => sendTest(session, params.id),
  }),
  route({
    id: "rotateSecret",
    method: "POST",
    path: "/v1/webhooks/{id}/rotate",
    access: "manage",
    admits: ["partner"],
    summary: "Make a new signing secret. The old one signs too until the overlap ends.",
    body: Rotation,
    response: WebhookWithSecret,
    async handle({ session, params, body }) {
      const { row, secret } = await rotateSecret(session, params.id, body.overlap);
      return { ...showWebhook(session, row), secret };
    },
  }),
];

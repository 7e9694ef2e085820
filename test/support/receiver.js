import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { until } from "./repeat.js";

/**
 * A real HTTP receiver on loopback, for the current test. `answer` gets each delivery and returns a status,
 * { status, headers, body }, or "hang". Each delivery is kept as { headers, text, event, status }.
 */
export async function startReceiver(answer = () => 204) {
  const deliveries = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (!body) return;
    const delivery = { headers: request.headers, text: body, event: JSON.parse(body) };
    deliveries.push(delivery);
    const reply = await receiver.answer(delivery);
    if (reply === "hang") return;
    delivery.status = reply.status ?? reply;
    response.writeHead(delivery.status, reply.headers).end(reply.body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const receiver = {
    url: `http://127.0.0.1:${server.address().port}/hook`,
    answer,
    deliveries,
    /** Waits for this many deliveries, and returns their events. */
    async events(count) {
      await vi.waitUntil(() => deliveries.length >= count, { timeout: 20_000, interval: 10 });
      return deliveries.map(({ event }) => event);
    },
  };
  return receiver;
}

/** A receiver that is registered as an endpoint. */
export async function subscribe(tenant, answer, settings) {
  const receiver = await startReceiver(answer);
  const { id, secret } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url, ...settings });
  const path = `/v1/webhooks/${id}`;
  const read = () => tenant.ok("GET", path);
  return Object.assign(receiver, {
    secret,
    path,
    read,
    sequences: () => receiver.deliveries.map(({ event }) => event.data.sequence),
    attempts: () => tenant.list(`${path}/attempts`),
    steer: (action, body) => tenant.ok("POST", `${path}/${action}`, body),
    /** Waits until nothing is left to deliver, and returns the events that came. */
    async drained(timeout) {
      await until(async () => (await read()).backlog === 0, timeout);
      return receiver.deliveries.map(({ event }) => event);
    },
  });
}

import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";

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

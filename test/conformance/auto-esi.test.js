// RFC 9291, A.5: a segment's ESI follows from the LACP identity of its accesses.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { segmentPath } from "../support/paths.js";
import { read } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const shared = (name) =>
  JSON.parse(readFileSync(join(import.meta.dirname, `../../../shared/examples/${name}.json`), "utf8"));
const whole = shared("valid/l2-auto-esi");
const [segments, services] = [shared("as-printed/rfc9291-fig33"), shared("as-printed/rfc9291-fig34")];
const untyped = { "ietf-ethernet-segment:ethernet-segments": { "ethernet-segment": [{ name: "esi1" }] } };

test.for([
  ["together", [whole]],
  ["together, the service first", [{ ...services, ...segments }]],
  ["one after the other", [segments, services]],
  ["with the segment's type after the service", [untyped, services, segments]],
])("segment and service yield the ESI %s", async ([, documents]) => {
  const tenant = await server.tenant();
  for (const document of documents) await tenant.load(document);
  expect(await read(tenant, segmentPath("esi1"), "auto-ethernet-segment-identifier")).toEqual([
    "01:11:00:11:00:11:11:00:9a:00",
  ]);
});

test("the service alone is refused, and says where its segment belongs", async () => {
  const tenant = await server.tenant();
  const { status, text } = await tenant.patch("", services);
  expect([status, text]).toEqual([409, expect.stringContaining(segmentPath("esi1"))]);
});

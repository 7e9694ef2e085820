import * as z from "zod";
import { listOf, PageQuery, YangData } from "../../../schema/contracts/common.ts";
import { Element, ElementQuery } from "../../../schema/contracts/intents.ts";
import { Input } from "../../../yang/engine/input.ts";
import { deviceSchema } from "../../../yang/models.ts";
import { requireOwnPe } from "../../elements/domain.ts";
import { readElement } from "../../elements/effective.ts";
import { listElements } from "../../elements/list.ts";
import { readSnoopers } from "../../elements/snooping.ts";
import { isStrict } from "../../http/body.ts";
import { renderSnooping } from "../../intents/snooping/device.ts";
import { recordLearned } from "../../status/learned-snooping.ts";
import { readDatastore } from "../input.ts";
import { route } from "../route.ts";

export const elementRoutes = [
  route({
    id: "listElements",
    method: "GET",
    path: "/v1/elements",
    access: "read",
    admits: ["domain"],
    summary: "List the PEs that intents or the inventory name",
    query: PageQuery,
    response: listOf(z.object({ "ne-id": z.string() })),
    handle: ({ session, query }) => listElements(session, query.limit, query.cursor),
  }),
  route({
    id: "getElement",
    method: "GET",
    path: "/v1/elements/{ne-id}",
    access: "read",
    admits: ["domain"],
    summary: "Read all that one PE must carry",
    query: ElementQuery,
    response: Element,
    async handle({ session, params, query }) {
      await requireOwnPe(session, params["ne-id"]);
      return readElement(session, params["ne-id"], query.limit, query.cursor);
    },
  }),
  route({
    id: "getSnooping",
    method: "GET",
    path: "/v1/elements/{ne-id}/snooping",
    access: "read",
    admits: ["domain"],
    summary: "Read a PE's IGMP and MLD snooping in the device models",
    query: z.strictObject({
      content: z.enum(["all", "config"]).default("all").describe("config leaves out what the PE has learned"),
    }),
    response: YangData,
    async handle({ session, params, query }) {
      await requireOwnPe(session, params["ne-id"]);
      const snoopers = await readSnoopers(session, params["ne-id"]);
      return renderSnooping(
        query.content === "all" ? snoopers : snoopers.map((snooper) => ({ ...snooper, learned: undefined })),
      );
    },
  }),
  route({
    id: "reportSnooping",
    method: "PUT",
    path: "/v1/elements/{ne-id}/snooping",
    access: "report",
    admits: ["domain"],
    summary: "Report the mrouters, groups and sources that a PE has learned",
    yangBody: "device",
    async handle({ session, params, request, bytes }) {
      await requireOwnPe(session, params["ne-id"]);
      const input = new Input({ strict: isStrict(request), state: true });
      await recordLearned(
        session,
        params["ne-id"],
        readDatastore(input, deviceSchema.root, request, await bytes()),
        input.decoder,
      );
    },
  }),
];

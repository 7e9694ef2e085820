import { listOf } from "../../../schema/contracts/common.ts";
import { Teardown, TeardownQuery } from "../../../schema/contracts/teardowns.ts";
import { endTeardown } from "../../teardown/endpoints.ts";
import { listOpenTeardowns } from "../../teardown/list.ts";
import { route } from "../route.ts";

export const teardownRoutes = [
  route({
    id: "listTeardowns",
    method: "GET",
    path: "/v1/teardowns",
    access: "read",
    summary: "List the open removals, oldest first, with the values that they hold back and what they await",
    query: TeardownQuery,
    response: listOf(Teardown),
    handle: ({ session, query }) => listOpenTeardowns(session, query),
  }),
  route({
    id: "endTeardown",
    method: "DELETE",
    path: "/v1/teardowns/{id}",
    access: "manage",
    summary: "End a removal without waiting, and free its values",
    handle: ({ session, params }) => endTeardown(session, params.id),
  }),
];

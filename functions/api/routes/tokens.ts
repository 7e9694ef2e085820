import { listOf, PageQuery } from "../../../schema/contracts/common.ts";
import { CreatedToken, NewToken, Token, TokenExpiry } from "../../../schema/contracts/tenancy.ts";
import { quote } from "../../../yang/engine/data.ts";
import { expiryOf, issueToken, showToken } from "../../auth/tokens.ts";
import { decodeCursor, toList } from "../../cursor.ts";
import { invalid, notFound } from "../../refusal.ts";
import { deleteToken, listTokens, updateToken } from "../../store/tenants.ts";
import { route } from "../route.ts";

export const tokenRoutes = [
  route({
    id: "createToken",
    method: "POST",
    path: "/v1/tokens",
    access: "manage",
    summary: "Create a token",
    body: NewToken,
    statuses: [201],
    response: CreatedToken,
    handle: ({ session, body }) => issueToken(session, body),
  }),
  route({
    id: "listTokens",
    method: "GET",
    path: "/v1/tokens",
    access: "manage",
    summary: "List the tokens",
    query: PageQuery,
    response: listOf(Token),
    handle: async ({ session: { store }, query: { limit, cursor } }) =>
      toList(
        await store.db.all(listTokens(store.tenant, decodeCursor(cursor, "")[0], limit + 1)),
        limit,
        ({ id }) => [id],
        showToken,
      ),
  }),
  route({
    id: "expireToken",
    method: "PATCH",
    path: "/v1/tokens/{id}",
    access: "manage",
    summary: "Set or clear a token's expiry",
    body: TokenExpiry,
    response: Token,
    async handle({ session: { store }, params, body }) {
      if (Object.keys(body).length === 0) throw invalid('Give "expires-at", which may be null, or "ttl".');
      const row = await store.db.first(updateToken(store.tenant, params.id, expiryOf(body)));
      if (!row) throw notFound(`The token ${quote(params.id)}`);
      return showToken(row);
    },
  }),
  route({
    id: "revokeToken",
    method: "DELETE",
    path: "/v1/tokens/{id}",
    access: "manage",
    summary: "Revoke a token at once",
    async handle({ session: { store }, params }) {
      if (!(await store.db.first(deleteToken(store.tenant, params.id))))
        throw notFound(`The token ${quote(params.id)}`);
    },
  }),
];

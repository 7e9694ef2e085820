// The quick start, through nothing but the generated types.
import createClient from "openapi-fetch";
import type { paths, webhooks } from "./wirebook.js";

type Created = webhooks["l2vpn.created"]["post"]["requestBody"]["content"]["application/json"];

export const serviceIn = ({ data }: Created): string | undefined =>
  data.intent?.["ietf-l2vpn-ntw:vpn-service"][0]?.["vpn-id"];

export async function quickStart(baseUrl: string, adminToken: string, receiver: string) {
  const as = (token?: string) => createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${token}` } });
  const tenant = await as(adminToken).POST("/v1/tenants", { body: { name: "Example", asn: 64500 } });
  const client = as(tenant.data?.token);
  const webhook = await client.POST("/v1/webhooks", { body: { url: receiver } });
  const created = await client.POST("/restconf/data/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services", {
    body: {
      "ietf-l2vpn-ntw:vpn-service": [
        {
          "vpn-id": "gold/1",
          "vpn-type": "ietf-vpn-common:vpls",
          "global-parameters-profiles": {
            "global-parameters-profile": [{ "profile-id": "main", "rd-auto": { auto: [null] } }],
          },
        },
      ],
    },
  });
  const read = await client.GET("/restconf/data/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services/vpn-service={vpn-id}", {
    params: { path: { "vpn-id": "gold/1" } },
  });
  const [service] = read.data?.["ietf-l2vpn-ntw:vpn-service"] ?? [];
  const [profile] = service?.["global-parameters-profiles"]?.["global-parameters-profile"] ?? [];
  const refused = await client.POST("/restconf/data/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services", {
    // @ts-expect-error There is no such identity.
    body: { "ietf-l2vpn-ntw:vpn-service": [{ "vpn-id": "silver", "vpn-type": "ietf-vpn-common:vpl" }] },
  });
  return {
    secret: webhook.data?.secret,
    status: created.response.status,
    rd: profile?.["rd-auto"]?.["auto-assigned-rd"],
    refusal: refused.error?.["ietf-restconf:errors"].error[0]?.["error-tag"],
  };
}

// The YANG engine alone, which is the work that yanglint does: no service rules, no database.
import { Input } from "../../yang/engine/input.ts";
import { validate } from "../../yang/engine/validate.ts";
import type { Datastore } from "../../yang/generated/network-types.ts";
import { networkSchema } from "../../yang/models.ts";

export default {
  async fetch(request: Request): Promise<Response> {
    const input = new Input({ strict: true });
    // 10,000 services pass the limit on one body, so they come as several bodies, a line each, and are judged as one tree.
    const bytes = await request.bytes();
    const services: unknown[][] = [];
    for (let start = 0; start < bytes.length; ) {
      const end = bytes.indexOf(0x0a, start);
      const page = input.parse(bytes.subarray(start, end), "json") as Datastore;
      services.push(page["ietf-l2vpn-ntw:l2vpn-ntw"]?.["vpn-services"]?.["vpn-service"] ?? []);
      start = end + 1;
    }
    const tree = input.datastore(networkSchema.root, {
      "ietf-l2vpn-ntw:l2vpn-ntw": { "vpn-services": { "vpn-service": services.flat() } },
    });
    const faults = [...input.decoder.faults, ...validate(networkSchema.root, tree)];
    return Response.json(faults, { status: faults.length > 0 ? 400 : 200 });
  },
};

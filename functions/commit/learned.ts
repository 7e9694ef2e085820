// Takes a PE's learned snooping state, in the device models.
import { type Fault, isEmpty, type Members } from "../../yang/engine/data.ts";
import type { Decoder } from "../../yang/engine/decode.ts";
import { diff } from "../../yang/engine/diff.ts";
import { encodeKey, parsePath } from "../../yang/engine/path.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { validate } from "../../yang/engine/validate.ts";
import { deviceSchema } from "../../yang/models.ts";
import type { Session } from "../auth/session.ts";
import { instanceMember, instanceName, protocolsOf, renderSnooping } from "../intents/snooping/device.ts";
import { PROTOCOLS } from "../intents/snooping/protocols.ts";
import { parseReports } from "../intents/status.ts";
import { Refusal } from "../refusal.ts";
import { retrying } from "../store/retry.ts";
import { readSnoopers } from "../views/snooping.ts";
import { type Restated, writeReports } from "./reports.ts";

const PROTOCOL_LIST = "/ietf-routing:routing/control-plane-protocols/control-plane-protocol";

/** The report replaces all that was learned on the PE. Configuration in it is ignored: the intent is the truth of that. */
export const recordLearned = (session: Session, neId: string, reported: Members, decoder: Decoder): Promise<void> =>
  retrying(async () => {
    const { root } = deviceSchema;
    const snoopers = await readSnoopers(session, neId);
    const listed = (valueAt(reported, parsePath(root, PROTOCOL_LIST)) ?? []) as Members[];
    const unmatched = new Set(listed.filter((entry) => PROTOCOLS.some((protocol) => entry[instanceMember(protocol)])));
    const restated: Restated[] = [];
    const states = snoopers.map((snooper) => {
      const learned: Members = {};
      let isSame = true;
      for (const protocol of protocolsOf(snooper)) {
        const node = deviceSchema.node(`${PROTOCOL_LIST}/${instanceMember(protocol)}`);
        const entry = listed.find(
          (candidate) => candidate.name === instanceName(snooper, protocol) && candidate[node.member],
        );
        const state = Object.fromEntries(
          Object.entries(entry?.[node.member] ?? {}).filter(([member]) => node.children.get(member)?.config === false),
        );
        if (entry) unmatched.delete(entry);
        if (!isEmpty(state)) learned[protocol] = state;
        isSame &&= diff(node, snooper.learned?.[protocol] ?? {}, state).length === 0;
      }
      if (!isSame)
        restated.push({
          entry: snooper.entry,
          reports: { ...parseReports(snooper.entry.row.report), snooping: learned as never },
        });
      return { ...snooper, learned: learned as never };
    });
    const strangers = [...unmatched].map(
      ({ type, name }): Fault => ({
        path: `${PROTOCOL_LIST}=${encodeKey(String(type))},${encodeKey(String(name))}`,
        tag: "data-missing",
        message: `This PE has no snooping instance ${JSON.stringify(name)}. GET this URL for the names that it has.`,
      }),
    );
    const faults = [
      ...decoder.faults,
      ...strangers,
      ...validate(root, renderSnooping(states), { unreadable: decoder.unreadable }),
    ];
    if (faults.length > 0) throw new Refusal(faults);
    if (restated.length > 0) await writeReports(session, restated);
  });

// Takes a PE's learned snooping state, in the device models.
import { type Fault, isEmpty, type Members, quote } from "../../yang/engine/data.ts";
import type { Decoder } from "../../yang/engine/decode.ts";
import { diff } from "../../yang/engine/diff.ts";
import { parsePath } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { validate } from "../../yang/engine/validate.ts";
import { deviceSchema } from "../../yang/models.ts";
import type { Session } from "../auth/session.ts";
import { byteLength } from "../byte-length.ts";
import { readSnoopers, type StoredSnooper } from "../elements/snooping.ts";
import { usesBgp } from "../intents/l2vpn/signaling.ts";
import { entryPath } from "../intents/models.ts";
import { instanceMember, instanceName, protocolsOf, renderSnooping, type Snooper } from "../intents/snooping/device.ts";
import { pseudowiresIn, withCurrentNames } from "../intents/snooping/learned.ts";
import { pseudowireName, wiresOn } from "../intents/snooping/names.ts";
import { PROTOCOLS, type Protocol } from "../intents/snooping/protocols.ts";
import { parseReports } from "../intents/status.ts";
import { Refusal } from "../refusal.ts";
import { retrying } from "../store/retry.ts";
import { type NewReports, writeReports } from "./write-reports.ts";

const PROTOCOL_LIST = "/ietf-routing:routing/control-plane-protocols/control-plane-protocol";

/** Learned state shares its node's row, and so the limit of a record. */
const MAX_RECORD_BYTES = 1_500_000;

const schemaOf = (protocol: Protocol): SchemaNode => deviceSchema.node(`${PROTOCOL_LIST}/${instanceMember(protocol)}`);

interface ReportedInstance {
  path: string;
  name: string;
  protocol: Protocol;
  /** Its read-only members. */
  state: Members;
}

function instancesIn(report: Members): ReportedInstance[] {
  const entries = (valueAt(report, parsePath(deviceSchema.root, PROTOCOL_LIST)) ?? []) as Members[];
  return entries.flatMap((entry) =>
    PROTOCOLS.filter((protocol) => entry.type === `ietf-igmp-mld-snooping:${protocol}-snooping`).map((protocol) => {
      const { children, member } = schemaOf(protocol);
      const state = Object.entries(entry[member] ?? {}).filter(([name]) => children.get(name)?.config === false);
      const path = entryPath(PROTOCOL_LIST, String(entry.type), String(entry.name));
      return { path, name: String(entry.name), protocol, state: Object.fromEntries(state) };
    }),
  );
}

const unknownInstance = ({ path, name, protocol }: ReportedInstance): Fault => ({
  path,
  tag: "data-missing",
  message: `This PE has no ${protocol.toUpperCase()} snooping instance ${quote(name)}. GET this URL for the names that it has.`,
});

/** Each is judged alone, so that it cannot name another service's access or pseudowire. */
function faultsOf(snooper: StoredSnooper, { unreadable }: Decoder): Fault[] {
  const { path, row } = snooper.record;
  if (row.size + byteLength(JSON.stringify(snooper.learned)) > MAX_RECORD_BYTES) {
    const message = `A node and its learned state may take ${MAX_RECORD_BYTES / 1e6} MB. Leave out hosts and statistics.`;
    return [{ path, tag: "too-big", message }];
  }
  const advice = `Name an access or pseudowire of the network instance ${quote(snooper.name)}, as GET of this URL lists them.`;
  return validate(deviceSchema.root, renderSnooping([snooper]), { unreadable }).map((fault) =>
    fault.appTag === "instance-required" ? { ...fault, message: `This is not in the instance. ${advice}` } : fault,
  );
}

/** BGP's pseudowires may have any name but that of one which another instance lists. */
function borrowedWires(snoopers: Snooper[]): Fault[] {
  const listedBy = new Map(
    snoopers.flatMap(({ node, name }) => wiresOn(node).map((wire) => [pseudowireName(wire), name] as const)),
  );
  return snoopers
    .filter(({ service }) => usesBgp(service))
    .flatMap(({ node, name, learned = {} }) => {
      const own = new Set(wiresOn(node).map(pseudowireName));
      return pseudowiresIn(learned)
        .filter((wire) => listedBy.has(wire) && !own.has(wire))
        .map(
          (wire): Fault => ({
            path: PROTOCOL_LIST,
            tag: "data-missing",
            appTag: "instance-required",
            message: `The pseudowire ${quote(wire)} is in the network instance ${quote(listedBy.get(wire) as string)}, not in ${quote(name)}.`,
          }),
        );
    });
}

function newReportsOf({ record, learned }: StoredSnooper): NewReports[] {
  const reports = parseReports(record.row.report);
  const isNews = PROTOCOLS.some(
    (protocol) => diff(schemaOf(protocol), reports.snooping?.[protocol] ?? {}, learned?.[protocol] ?? {}).length > 0,
  );
  return isNews ? [{ record, reports: { ...reports, snooping: learned } }] : [];
}

/** The report replaces all that was learned on the PE. Configuration in it is ignored: the intent is the truth of that. */
export const recordLearned = (session: Session, neId: string, report: Members, decoder: Decoder): Promise<void> =>
  retrying(async () => {
    const unmatched = new Map(instancesIn(report).map((found) => [`${found.protocol} ${found.name}`, found]));
    const snoopers = (await readSnoopers(session, neId)).map((snooper) => {
      const learned: Snooper["learned"] = {};
      for (const protocol of protocolsOf(snooper)) {
        const key = `${protocol} ${instanceName(snooper, protocol)}`;
        const state = unmatched.get(key)?.state ?? {};
        unmatched.delete(key);
        if (!isEmpty(state)) learned[protocol] = withCurrentNames(snooper, state);
      }
      return { ...snooper, learned };
    });
    const faults = [
      ...decoder.faults,
      ...unmatched.values().map(unknownInstance),
      ...snoopers.flatMap((snooper) => faultsOf(snooper, decoder)),
      ...borrowedWires(snoopers),
    ];
    if (faults.length > 0) throw new Refusal(faults);
    const updates = snoopers.flatMap(newReportsOf);
    if (updates.length > 0) await writeReports(session, updates);
  });

// A list's key cannot be edited, so a rename is a write that removes one entry and adds another. This finds such pairs.
import type { Members } from "../../yang/engine/data.ts";
import type { ConfigRecord } from "../store/layout.ts";
import { elementOfNode } from "./attachment.ts";
import { RD_MEMBERS } from "./bgp.ts";
import { segmentsOfAccess } from "./ethernet-segment.ts";
import { omit, pick } from "./inheritance.ts";
import { accessesOf, type L2Access, type L2Node, type Placed, type Segment, serviceOf } from "./models.ts";
import type { RecordReader } from "./review.ts";
import { activeProfilesOf, profilePath, serviceProfilesOf } from "./vrfs.ts";

/** One record, before and after a write. */
export interface RecordEdit {
  before: ConfigRecord | undefined;
  after: ConfigRecord | undefined;
}

type Entry = Placed<Members>;

/** What an entry keeps when it is renamed. Undefined where the entry has nothing to tell it by. */
type Trait = (entry: Entry) => unknown;

const contentBesides =
  (key: string): Trait =>
  ({ value }) =>
    omit(value, [key]);
const anything: Trait = () => true;

const entriesOf = (edits: RecordEdit[], side: keyof RecordEdit): Entry[] =>
  edits.flatMap(({ [side]: record }) => (record ? [{ path: record.path, value: record.config }] : []));

export class Renames {
  /** The former path of each renamed entry, by its new one. */
  readonly paths = new Map<string, string>();

  constructor(reader: Pick<RecordReader, "pe">, edits: RecordEdit[]) {
    const ofCut = (...cuts: string[]): RecordEdit[] =>
      edits.filter(({ before, after }) => cuts.includes((after ?? before)?.cut.name ?? ""));
    const nodes = Map.groupBy(ofCut("l2vpn-node", "l3vpn-node"), ({ before, after }) => (after ?? before)?.intent);
    const pairs = [...nodes.values()].flatMap((own) => this.pairNodes(reader, own));
    const byService = Map.groupBy(pairs, ([node]) => serviceOf(node.path));
    for (const { before, after } of ofCut("l2vpn", "l3vpn"))
      if (before && after) this.pairProfiles(before, after, byService.get(after.path) ?? []);
    for (const [before, after] of pairs) this.pairWithinNode(before, after);
    this.pairSegments(ofCut("segment"), pairs);
  }

  /** A path under the names that its entries had before the write. */
  formerPath(path: string): string {
    for (let end = this.paths.size > 0 ? path.length : 0; end > 0; end = path.lastIndexOf("/", end - 1)) {
      const former = this.paths.get(path.slice(0, end));
      if (former !== undefined) return former + path.slice(end);
    }
    return path;
  }

  /** Pairs the entries that go with those that come, by one trait after another. */
  private pair(before: Entry[], after: Entry[], traits: Trait[]): void {
    const [had, has] = [before.map(({ path }) => path), after.map(({ path }) => this.formerPath(path))].map(
      (paths) => new Set(paths),
    );
    const gone = new Set(before.filter(({ path }) => !has?.has(path)));
    const added = new Set(after.filter(({ path }) => !had?.has(this.formerPath(path))));
    for (const trait of traits) {
      if (gone.size === 0 || added.size === 0) return;
      const candidates = Map.groupBy(gone, (entry) => JSON.stringify(trait(entry)));
      for (const entry of added) {
        const key = JSON.stringify(trait(entry));
        const former = key === undefined ? undefined : candidates.get(key)?.shift();
        if (!former) continue;
        this.paths.set(entry.path, former.path);
        gone.delete(former);
        added.delete(entry);
      }
    }
  }

  /** A node is known by its PE. Returns the edited nodes that stay, each before and after. */
  private pairNodes(reader: Pick<RecordReader, "pe">, edits: RecordEdit[]): [Entry, Entry][] {
    const [before, after] = [entriesOf(edits, "before"), entriesOf(edits, "after")];
    const pe: Trait = ({ value }) => {
      const element = elementOfNode(reader, value as L2Node);
      return element && reader.pe(element).names[0];
    };
    this.pair(before, after, [(node) => [pe(node), contentBesides("vpn-node-id")(node)], pe]);
    const byPath = new Map(before.map((node) => [node.path, node]));
    return after.flatMap((node): [Entry, Entry][] => {
      const former = byPath.get(this.formerPath(node.path));
      return former ? [[former, node]] : [];
    });
  }

  /** A profile is known best by the nodes that activate it. */
  private pairProfiles(before: ConfigRecord, after: ConfigRecord, nodes: [Entry, Entry][]): void {
    const users: Trait = ({ value: { "profile-id": id } }) => {
      const activates = (node: Entry): boolean =>
        activeProfilesOf(node).some(({ value }) => value["profile-id"] === id);
      const paths = nodes.filter((pair) => pair.some(activates)).map(([{ path }]) => path);
      return paths.length > 0 ? paths : undefined;
    };
    const content = contentBesides("profile-id");
    const [had, has] = [before, after].map(({ path, config }) => serviceProfilesOf({ path, value: config }));
    this.pair(had ?? [], has ?? [], [
      (profile) => [users(profile), content(profile)],
      users,
      content,
      ({ value }) => pick(value, [...RD_MEMBERS, "role"]),
      anything,
    ]);
  }

  private pairWithinNode(before: Entry, after: Entry): void {
    const profile: Trait = ({ value }) =>
      this.formerPath(profilePath(serviceOf(after.path), String(value["profile-id"])));
    this.pair(activeProfilesOf(before), activeProfilesOf(after), [profile, contentBesides("profile-id"), anything]);
    this.pair(accessesOf(before), accessesOf(after), [
      contentBesides("id"),
      ({ value }) => pick(value, ["interface-id", "connection"]),
      ({ value }) => segmentsOfAccess(value as L2Access)[0],
      ({ value }) => value["interface-id"],
      anything,
    ]);
  }

  /** A segment is known by its ports, or by the accesses that name it. */
  private pairSegments(edits: RecordEdit[], nodes: [Entry, Entry][]): void {
    if (!edits.some(({ after }) => !after)) return;
    const uses = nodes
      .flat()
      .flatMap((node) => accessesOf<L2Access>(node))
      .flatMap(({ path, value }) => segmentsOfAccess(value).map((segment) => [segment, this.formerPath(path)]));
    const bySegment = Map.groupBy(uses, ([segment]) => segment);
    this.pair(entriesOf(edits, "before"), entriesOf(edits, "after"), [
      ({ path }) =>
        bySegment
          .get(path)
          ?.map(([, access]) => access)
          .sort(),
      ({ value }) => (value as Segment).member?.map((member) => `${member["ne-id"]} ${member["interface-id"]}`).sort(),
    ]);
  }
}

// Where each part of a topology goes. A few PEs face each other in two columns; many stand on a ring.
import type { OperStatus } from "../../schema/contracts/common.ts";
import { byName, count } from "./format.ts";
import type { Access, Link, Pe, Topology } from "./topology.ts";

export interface Point {
  x: number;
  y: number;
}

/** Its point is its centre. */
export interface Box extends Point {
  kind: "pe" | "access" | "more" | "segment" | "core";
  width: number;
  height: number;
  title: string;
  detail: string;
  status?: OperStatus;
  pe?: Pe;
  /** On a ring, a PE is a dot, and its name runs outward at this angle, in degrees. */
  angle?: number;
}

export interface Line {
  kind: Link["kind"] | "access" | "segment";
  /** SVG path data. */
  path: string;
  status: OperStatus;
  label?: Point & { text: string };
}

export interface Drawing {
  viewBox: Point & { width: number; height: number };
  boxes: Box[];
  lines: Line[];
  /** How many PEs there was no room for. */
  omitted: number;
}

const MOST_IN_COLUMNS = 12;
const MOST_ON_RING = 120;
const MOST_ACCESSES = 4;
const ROW = 58;
const GAP = 36;
const PE = { x: 172, width: 152, height: 62 };
const ACCESS = { x: 362, width: 172, height: 48 };
const SEGMENT = { x: 544, width: 128, height: 48 };
const CORE: Box = { kind: "core", x: 0, y: 0, width: 116, height: 56, title: "Provider core", detail: "" };
const ORIGIN: Point = { x: 0, y: 0 };

const xy = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
const curve = (...[from, ...rest]: [Point, Point, Point, Point]): string => `M${xy(from)}C${rest.map(xy).join(" ")}`;

/** A link is as good as the worse of its ends. */
const jointStatus = (...ends: (OperStatus | undefined)[]): OperStatus =>
  (["op-down", "op-unknown", "op-testing"] as const).find((status) => ends.includes(status)) ?? "op-up";

/** From the side of one box to the facing side of another. Two in one column are joined by a loop toward the middle. */
function join(a: Box, b: Box, kind: Line["kind"], status: OperStatus, text?: string): Line {
  const isLoop = a.x === b.x;
  const way = Math.sign(isLoop ? -a.x : b.x - a.x);
  const from = { x: a.x + (way * a.width) / 2, y: a.y };
  const to = { x: isLoop ? from.x : b.x - (way * b.width) / 2, y: b.y };
  const bend = isLoop ? from.x + way * Math.min(110, 30 + Math.abs(a.y - b.y) / 4) : (from.x + to.x) / 2;
  const label = text === undefined ? undefined : { text, x: bend, y: (a.y + b.y) / 2 };
  return { kind, status, label, path: curve(from, { x: bend, y: a.y }, { x: bend, y: b.y }, to) };
}

const segmentsOf = ({ accesses }: Pe): string[] => [...new Set(accesses.flatMap(({ segments }) => segments))];

/** PEs that share a segment, directly or through others, stay together. */
function clustersOf(pes: Pe[]): Pe[][] {
  let clusters: Pe[][] = [];
  for (const pe of pes) {
    const own = segmentsOf(pe);
    const shared = clusters.filter((cluster) => cluster.flatMap(segmentsOf).some((name) => own.includes(name)));
    clusters = [...clusters.filter((cluster) => !shared.includes(cluster)), [...shared.flat(), pe]];
  }
  return clusters;
}

function sidesOf(pes: Pe[]): [left: Pe[], right: Pe[]] {
  const hubs = pes.filter(({ role }) => role === "hub");
  if (hubs.length > 0 && hubs.length < pes.length)
    return [clustersOf(hubs).flat(), clustersOf(pes.filter(({ role }) => role !== "hub")).flat()];
  const [left, right]: [Pe[], Pe[]] = [[], []];
  for (const cluster of clustersOf(pes).sort((a, b) => b.length - a.length))
    (left.length <= right.length ? left : right).push(...cluster);
  return [left, right];
}

/** Where not all fit, those that are down or multihomed are drawn. */
function shownAccesses({ accesses }: Pe): Access[] {
  if (accesses.length <= MOST_ACCESSES) return accesses;
  const weight = ({ status, segments }: Access): number => (status === "op-down" ? 2 : 0) + Math.sign(segments.length);
  return accesses.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_ACCESSES - 1);
}

const labelOf = (pe: Pe) => ({
  kind: "pe" as const,
  title: pe.id,
  detail: pe.isExternal ? "outside this service" : (pe.element ?? "no ne-id"),
  status: pe.status,
  pe,
});

/** `side` is -1 for the left and 1 for the right. */
function column(pes: Pe[], side: number): Pick<Drawing, "boxes" | "lines"> {
  const boxes: Box[] = [];
  const lines: Line[] = [];
  const members: { name: string; box: Box }[] = [];
  const rowsOf = (pe: Pe): number => Math.min(Math.max(pe.accesses.length, 1), MOST_ACCESSES);
  let top = -pes.reduce((height, pe) => height + rowsOf(pe) * ROW + GAP, -GAP) / 2;
  for (const pe of pes) {
    const router: Box = { ...PE, ...labelOf(pe), x: side * PE.x, y: top + (rowsOf(pe) * ROW) / 2 };
    const rowAt = (row: number) => ({ ...ACCESS, x: side * ACCESS.x, y: top + (row + 0.5) * ROW });
    const shown = shownAccesses(pe);
    const attached = shown.map(({ id, attachment, status, segments }, row): Box => {
      const box: Box = { ...rowAt(row), kind: "access", title: id, detail: attachment, status };
      members.push(...segments.map((name) => ({ name, box })));
      return box;
    });
    const hidden = pe.accesses.length - shown.length;
    if (hidden > 0)
      attached.push({
        ...rowAt(shown.length),
        kind: "more",
        title: count(hidden, "more access", "more accesses"),
        detail: "",
      });
    boxes.push(router, ...attached);
    lines.push(...attached.map((box) => join(router, box, "access", box.status ?? "op-unknown")));
    top += rowsOf(pe) * ROW + GAP;
  }
  let free = -Infinity;
  for (const [title, group] of Map.groupBy(members, ({ name }) => name)) {
    const y = Math.max(free, group.reduce((sum, { box }) => sum + box.y, 0) / group.length);
    const segment: Box = { ...SEGMENT, kind: "segment", x: side * SEGMENT.x, y, title, detail: "Ethernet segment" };
    boxes.push(segment);
    lines.push(...group.map(({ box }) => join(box, segment, "segment", box.status ?? "op-unknown")));
    free = y + ROW;
  }
  return { boxes, lines };
}

/** Leaves out a link to a PE that is not drawn. */
function endsOf(links: Link[], boxes: Box[]): { link: Link; from: Box; to: Box; status: OperStatus }[] {
  const byId = new Map(boxes.flatMap((box) => (box.pe ? [[box.pe.id, box]] : [])));
  return links.flatMap((link) => {
    const from = byId.get(link.from);
    const to = link.to === undefined ? CORE : byId.get(link.to);
    return from && to ? [{ link, from, to, status: jointStatus(from.status, to.status) }] : [];
  });
}

function inColumns({ pes, links }: Topology): Pick<Drawing, "boxes" | "lines"> {
  const columns = sidesOf(pes).map((side, index) => column(side, index === 0 ? -1 : 1));
  const boxes = columns.flatMap((side) => side.boxes);
  // Labels of crossing links would cover each other.
  const across = endsOf(links, boxes).map(({ link, from, to, status }) =>
    join(from, to, link.kind, status, links.length <= 3 ? link.label : undefined),
  );
  return { boxes, lines: [...across, ...columns.flatMap((side) => side.lines)] };
}

function onRing({ pes, links }: Topology): Pick<Drawing, "boxes" | "lines"> {
  const hubs = pes.filter(({ role }) => role === "hub");
  const hasCore = links.some(({ kind }) => kind === "core");
  const inner = hubs.length <= 3 && !hasCore ? hubs : [];
  const outer = clustersOf(pes.filter((pe) => !inner.includes(pe))).flat();
  const radius = Math.max(170, (outer.length * 19) / (2 * Math.PI));
  const dots = outer.map((pe, index): Box => {
    const angle = (index * 360) / outer.length - 90;
    const radians = (angle * Math.PI) / 180;
    return {
      ...labelOf(pe),
      x: radius * Math.cos(radians),
      y: radius * Math.sin(radians),
      width: 16,
      height: 16,
      angle,
    };
  });
  const centred = inner.map(
    (pe, index): Box => ({ ...PE, ...labelOf(pe), x: 0, y: (index - (inner.length - 1) / 2) * (PE.height + 12) }),
  );
  const chord = (a: Point, b: Point, pull: number): string => {
    const inward = ({ x, y }: Point): Point => ({ x: x * pull, y: y * pull });
    return curve(a, inward(a), inward(b), b);
  };
  const lines = endsOf(links, [...dots, ...centred]).map(
    ({ link: { kind }, from, to, status }): Line => ({ kind, status, path: chord(from, to, 0.5) }),
  );
  const members = dots.flatMap((dot) => segmentsOf(dot.pe as Pe).map((name) => ({ name, dot })));
  for (const group of Map.groupBy(members, ({ name }) => name).values()) {
    group.reduce((previous, member) => {
      const status = jointStatus(previous.dot.status, member.dot.status);
      lines.push({ kind: "segment", status, path: chord(previous.dot, member.dot, 0.86) });
      return member;
    });
  }
  return { boxes: [...dots, ...centred], lines };
}

/** Where not all fit, hubs and those that are down are drawn. */
function shownPes(pes: Pe[]): Pe[] {
  const weight = ({ role, status }: Pe): number => (role === "hub" ? 2 : 0) + (status === "op-down" ? 1 : 0);
  const shown = new Set(pes.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_ON_RING));
  return pes.filter((pe) => shown.has(pe)).sort((a, b) => byName(a.id, b.id));
}

function frame(boxes: Box[]): Drawing["viewBox"] {
  const corners = boxes.flatMap(({ x, y, width, height, angle }) => {
    const margin = angle === undefined ? 16 : 100;
    return [-1, 1].map((way) => ({ x: x + way * (width / 2 + margin), y: y + way * (height / 2 + margin) }));
  });
  const [xs, ys] = [[ORIGIN, ...corners].map(({ x }) => x), [ORIGIN, ...corners].map(({ y }) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

export function layOut({ pes: all, links }: Topology): Drawing {
  const pes = shownPes(all);
  const { boxes, lines } = (pes.length <= MOST_IN_COLUMNS ? inColumns : onRing)({ pes, links });
  if (lines.some(({ kind }) => kind === "core")) boxes.push(CORE);
  return { viewBox: frame(boxes), boxes, lines, omitted: all.length - pes.length };
}

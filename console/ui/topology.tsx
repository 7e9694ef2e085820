// A service, drawn. The table beside it says the same in words.
import { clip, count } from "../logic/format.ts";
import { type Box, type Line, layOut } from "../logic/layout.ts";
import type { Topology } from "../logic/topology.ts";
import { href } from "../router.ts";
import { Sign } from "./icon.tsx";
import { stateName, TONES } from "./values.tsx";

const LINE_NAMES: Partial<Record<Line["kind"], string>> = {
  core: "Any to any",
  pseudowire: "Pseudowire",
  "hub-spoke": "Hub to spoke",
  segment: "Multihoming",
};

/** SVG text does not wrap or clip itself. These are the widths of an average character. */
const TITLE_CHARACTER = 7.6;
const DETAIL_CHARACTER = 5.7;

function describe({ title, detail, status, pe }: Box): string {
  const accesses = pe && !pe.isExternal && count(pe.accesses.length, "access", "accesses");
  return [title, pe?.role, detail, status && stateName(status), accesses, pe?.message].filter(Boolean).join(", ");
}

function Dot({ box: { title, status = "op-unknown", angle = 0 } }: { box: Box }) {
  const isLeft = angle > 90;
  return (
    <>
      <Sign tone={TONES[status]} x={0} y={0} />
      <text
        x={isLeft ? -14 : 14}
        text-anchor={isLeft ? "end" : "start"}
        transform={`rotate(${isLeft ? angle - 180 : angle})`}
      >
        {clip(title, 13)}
      </text>
    </>
  );
}

function Card({ box: { kind, width, height, title, detail, status, pe } }: { box: Box }) {
  const room = width - (status ? 42 : 12);
  const text = status ? { x: 36 - width / 2 } : { "text-anchor": "middle" };
  return (
    <>
      <rect
        x={-width / 2}
        y={-height / 2}
        width={width}
        height={height}
        rx={kind === "pe" || kind === "access" ? 9 : height / 2}
      />
      {status && <Sign tone={TONES[status]} x={19 - width / 2} y={0} />}
      <text class="title" y={detail ? -8 : 0} {...text}>
        {clip(title, Math.floor(room / TITLE_CHARACTER))}
      </text>
      <text class="detail" y={10} {...text}>
        {clip(detail, Math.floor(room / DETAIL_CHARACTER))}
      </text>
      {pe && !pe.isExternal && (
        <text class="role" x={width / 2 - 8} y={10 - height / 2} text-anchor="end">
          {pe.role?.toUpperCase() ?? "PE"}
        </text>
      )}
    </>
  );
}

function Shape({ box }: { box: Box }) {
  const shape = (
    <g class={`box ${box.kind} ${box.status ? TONES[box.status] : ""}`} transform={`translate(${box.x} ${box.y})`}>
      <title>{describe(box)}</title>
      {box.angle === undefined ? <Card box={box} /> : <Dot box={box} />}
    </g>
  );
  if (!box.pe?.element) return shape;
  // A ring has too many PEs to pass by keyboard, and the table links to each.
  return (
    <a
      href={href("element", { id: box.pe.element })}
      aria-label={describe(box)}
      {...(box.angle !== undefined && { tabindex: -1 })}
    >
      {shape}
    </a>
  );
}

export function TopologyView({ topology }: { topology: Topology }) {
  const { viewBox, boxes, lines, omitted } = layOut(topology);
  const kinds = [...new Set(lines.map(({ kind }) => kind))].filter((kind) => kind in LINE_NAMES);
  // A tall drawing shrinks a little toward one screen. Text stays legible: past the least width, the drawing scrolls.
  const scale = Math.min(1.1, Math.max(0.85, 700 / viewBox.height));
  const size = { maxWidth: `${viewBox.width * scale}px`, minWidth: `${viewBox.width * 0.7}px` };
  return (
    <figure class="topology">
      <div class="canvas">
        <svg
          viewBox={`${viewBox.x} ${viewBox.y} ${viewBox.width} ${viewBox.height}`}
          style={size}
          class={lines.length > 60 ? "crowded" : undefined}
          aria-label="Topology"
        >
          {lines.map(({ kind, status, path }) => (
            <path key={kind + path} class={`line ${kind} ${TONES[status]}`} d={path} />
          ))}
          {lines.map(
            ({ label, path }) =>
              label && (
                <text key={path} class="label" x={label.x} y={label.y - 13} text-anchor="middle">
                  {clip(label.text, 24)}
                </text>
              ),
          )}
          {boxes.map((box) => (
            <Shape key={`${box.x} ${box.y}`} box={box} />
          ))}
        </svg>
      </div>
      <figcaption>
        {(["op-up", "op-down", "op-testing", "op-unknown"] as const).map((status) => (
          <span key={status}>
            <Sign tone={TONES[status]} />
            {stateName(status)}
          </span>
        ))}
        {kinds.map((kind) => (
          <span key={kind}>
            <svg width="26" height="8" aria-hidden="true">
              <path class={`line ${kind}`} d="M1 4h24" />
            </svg>
            {LINE_NAMES[kind]}
          </span>
        ))}
        {omitted > 0 && <span>{count(omitted, "more PE")} not drawn</span>}
      </figcaption>
    </figure>
  );
}

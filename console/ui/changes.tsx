// What a write did or would do.
import type { PatchEdit, Preview } from "../../schema/contracts/common.ts";
import { pretty } from "../logic/format.ts";
import { readerOf } from "../logic/locate.ts";
import { nameOf, parentOf, shortPath } from "../logic/paths.ts";
import { Notice } from "./states.tsx";

interface Baseline {
  /** The intent's path. */
  path?: string;
  /** The intent before the change, as JSON. An edit has only the new value. */
  before?: string;
}

const VERBS = { create: "Add", replace: "Change", merge: "Change", delete: "Remove", move: "Move last" };
const MOST_EDITS = 200;
const MOST_UNFOLDED = 14;

function Side({ tag: Tag, value }: { tag: "ins" | "del"; value: unknown }) {
  if (value === undefined) return null;
  const lines = pretty(value).split("\n");
  const text = <Tag>{lines.map((line) => `${Tag === "ins" ? "+" : "−"} ${line}`).join("\n")}</Tag>;
  if (lines.length <= MOST_UNFOLDED) return text;
  return (
    <details>
      <summary>
        {lines.length} lines {Tag === "ins" ? "added" : "removed"}
      </summary>
      {text}
    </details>
  );
}

/** An edit wraps its value in the target's name, and a list entry in a list of one. */
function newValueOf({ value = {}, target }: PatchEdit): unknown {
  const [member] = Object.values(value);
  return Array.isArray(member) && /=[^/]*$/.test(target) ? member[0] : member;
}

export function Changes({ changes, path = "", before = "" }: Baseline & { changes: PatchEdit[] }) {
  const oldValueAt = readerOf(before, parentOf(path));
  return (
    <ul class="changes">
      {changes.slice(0, MOST_EDITS).map((edit) => (
        <li key={edit["edit-id"]}>
          <p>
            <strong>{VERBS[edit.operation]}</strong> {shortPath(edit.target, path)}
          </p>
          {edit.operation !== "move" && <Side tag="del" value={oldValueAt(edit.target)} />}
          <Side tag="ins" value={newValueOf(edit)} />
        </li>
      ))}
      {changes.length > MOST_EDITS && <li class="muted">And {changes.length - MOST_EDITS} more edits.</li>}
    </ul>
  );
}

export function Outcome({ preview: { changes, allocations }, ...baseline }: Baseline & { preview: Preview }) {
  if (changes.length === 0) return <Notice tone="idle">This changes nothing.</Notice>;
  return (
    <>
      <h3>Changes</h3>
      <Changes changes={changes} {...baseline} />
      {allocations.length > 0 && <h3>Values to be assigned</h3>}
      <ul class="assigned">
        {allocations.map(({ path, value, pool }) => (
          <li key={path} title={shortPath(path)}>
            <span>
              {nameOf(path).replace(/^auto-(assigned-)?/, "")} {pool && <small>from {pool}</small>}
            </span>
            <code>{value}</code>
          </li>
        ))}
      </ul>
    </>
  );
}

// An intent's revisions, their diffs, and going back to one.
import { useState } from "preact/hooks";
import type { Wirebook } from "../../client/index.ts";
import type { Preview } from "../../schema/contracts/common.ts";
import type { Revision } from "../../schema/contracts/intents.ts";
import { hasStatus, useLoad, usePages } from "../load.ts";
import { useSession } from "../session.ts";
import { Changes, Outcome } from "../ui/changes.tsx";
import { Action } from "../ui/dialog.tsx";
import { Empty, Loaded, Notice } from "../ui/states.tsx";
import { More } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { Time } from "../ui/values.tsx";

interface HistoryProps {
  path: string;
  /** The sequence of the latest change. Absent if the intent does not exist now. */
  current?: number;
  onRestore?(): void;
}

/** Undefined if the intent did not exist then, or that is no longer kept. */
async function documentAt(api: Wirebook, path: string, sequence: number | undefined): Promise<string | undefined> {
  if (sequence === undefined) return undefined;
  try {
    const { intent } = await api.request<{ intent: object }>("GET", "/v1/intents/revision", {
      query: { path, sequence },
    });
    return JSON.stringify(intent);
  } catch (error) {
    if (hasStatus(error, 404, 410)) return undefined;
    throw error;
  }
}

function Diff({ path, revision: { type, sequence, changes, truncated } }: { path: string; revision: Revision }) {
  const { api } = useSession();
  const load = useLoad(async () => ({
    before: await documentAt(api, path, type.endsWith(".created") ? undefined : sequence - 1),
  }));
  if (truncated) return <Notice tone="idle">This change is too large to show.</Notice>;
  return <Loaded load={load}>{({ before }) => <Changes changes={changes} path={path} before={before} />}</Loaded>;
}

function RollbackPreview({ path, current, sequence }: HistoryProps & { sequence: number }) {
  const { api } = useSession();
  const load = useLoad(() =>
    Promise.all([
      api.request<Preview>("POST", "/v1/intents/rollback", { query: { "dry-run": true }, body: { path, sequence } }),
      documentAt(api, path, current),
    ]),
  );
  return (
    <Loaded load={load}>
      {([preview, before]) => (
        <>
          {preview.warnings.map((warning) => (
            <Notice key={warning.path + warning.message} tone="warn">
              {warning.message}
            </Notice>
          ))}
          <Outcome preview={preview} path={path} before={before} />
        </>
      )}
    </Loaded>
  );
}

function Entry({ revision, isLatest, ...history }: HistoryProps & { revision: Revision; isLatest: boolean }) {
  const { api, mayWrite } = useSession();
  const [isOpen, setOpen] = useState(isLatest);
  const { sequence, type, actor, timestamp } = revision;
  const action = type.split(".")[1];
  async function rollBack(): Promise<undefined> {
    await api.request("POST", "/v1/intents/rollback", { body: { path: history.path, sequence } });
    toast(`Rolled back to revision ${sequence}.`);
    history.onRestore?.();
  }
  return (
    <li class="card">
      <header>
        <button type="button" class="disclosure" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <span>
            <strong>Revision {sequence}</strong>
            <small>
              {action} by {actor.name}, <Time at={timestamp} />
            </small>
          </span>
        </button>
        {isLatest && action !== "deleted" && <span class="read-only">Current</span>}
        {mayWrite && !isLatest && action !== "deleted" && (
          <Action label="Roll back" title={`Roll back to revision ${sequence}?`} verb="Roll back" submit={rollBack}>
            <p>This commits a new revision, and controllers hear of it like any other change.</p>
            <RollbackPreview {...history} sequence={sequence} />
          </Action>
        )}
      </header>
      {isOpen && <Diff path={history.path} revision={revision} />}
    </li>
  );
}

export function History(props: HistoryProps) {
  const pages = usePages<Revision>("/v1/intents/history", [{ path: props.path }], { version: props.current });
  if (pages.data?.length === 0 || hasStatus(pages.error, 404)) return <Empty title="No revisions are kept" />;
  return (
    <>
      <Loaded load={pages}>
        {(revisions) => (
          <ol class="history">
            {revisions.map((revision, index) => (
              <Entry key={revision.sequence} revision={revision} isLatest={index === 0} {...props} />
            ))}
          </ol>
        )}
      </Loaded>
      <More pages={pages} />
    </>
  );
}

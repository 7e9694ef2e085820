// Edits an intent as JSON. Each pause in the typing brings a dry run, and only a text that has passed one can be committed.
import { useEffect, useRef, useState } from "preact/hooks";
import type { Preview } from "../../schema/contracts/common.ts";
import { hasStatus } from "../load.ts";
import { count } from "../logic/format.ts";
import { type Mark, placeRemarks, syntaxError, topMember } from "../logic/locate.ts";
import { entryOf, parentOf } from "../logic/paths.ts";
import { PARENTS } from "../logic/templates.ts";
import { go, href } from "../router.ts";
import { useSession } from "../session.ts";
import { Outcome } from "../ui/changes.tsx";
import { CodeEditor, reveal } from "../ui/code-editor.tsx";
import { Sign } from "../ui/icon.tsx";
import { Failure, Notice } from "../ui/states.tsx";
import { toast } from "../ui/toasts.tsx";

const PAUSE_MILLISECONDS = 400;

/** The stored intent that is being changed. */
export interface Original {
  path: string;
  etag: string;
}

interface Verdict {
  /** What was judged. */
  text: string;
  marks: Mark[];
  preview?: Preview;
  /** A failure that is not the text's fault. */
  error?: unknown;
}

/** A new resource is created, so that it can overwrite nothing. Any other document is merged into the datastore. */
function writeOf(text: string, original: Original | undefined) {
  if (original)
    return {
      method: "PUT",
      path: original.path,
      parent: parentOf(original.path),
      headers: { "if-match": original.etag },
    };
  const parent = PARENTS.get(topMember(text) ?? "");
  return { method: parent ? "POST" : "PATCH", path: parent ?? "", parent: parent ?? "" };
}

/** Work that has not been committed outlives a visit to another page. */
const drafts = new Map<string, { text: string; original?: Original }>();

function Marks({ marks, onPick }: { marks: Mark[]; onPick(mark: Mark): void }) {
  return (
    <ul class="marks">
      {marks.map((mark) => (
        <li key={mark.path + mark.message}>
          <Sign tone={mark.severity === "error" ? "bad" : "warn"} />
          <div>
            {mark.at && (
              <button type="button" class="link" onClick={() => onPick(mark)}>
                Line {mark.at.line}
              </button>
            )}
            <p>{mark.message}</p>
          </div>
        </li>
      ))}
    </ul>
  );
}

function headline({ marks, preview }: Verdict): string {
  const errors = marks.filter(({ severity }) => severity === "error").length;
  if (errors > 0) return `${count(errors, "error")} to fix`;
  if (!preview) return "Not checked";
  return marks.length > 0 ? `Valid, with ${count(marks.length, "warning")}` : "Valid";
}

export function Editor({ initial, original: current }: { initial: string; original?: Original }) {
  const { api, tenant } = useSession();
  const [draftKey] = useState(tenant.id + location.hash);
  const [{ text, original }, setDraft] = useState(drafts.get(draftKey) ?? { text: initial, original: current });
  const [verdict, setVerdict] = useState<Verdict>();
  const [retries, setRetries] = useState(0);
  const [isCommitting, setCommitting] = useState(false);
  const area = useRef<HTMLTextAreaElement>(null);
  const isJudged = verdict?.text === text;
  const changes = (isJudged && verdict.preview?.changes) || [];
  const mayCommit = changes.length > 0 && !isCommitting;

  async function write(isDryRun: boolean): Promise<Verdict> {
    const broken = syntaxError(text);
    if (broken) return { text, marks: [broken] };
    const { method, path, parent, headers } = writeOf(text, original);
    try {
      const query = { "dry-run": isDryRun || undefined };
      const preview = await api.request<Preview | undefined>(method, `/restconf/data${path}`, {
        query,
        headers,
        body: text,
      });
      const warnings = (preview?.warnings ?? []).map((warning) => ({ ...warning, severity: "warning" as const }));
      return { text, preview, marks: placeRemarks(text, parent, warnings) };
    } catch (error) {
      if (!hasStatus(error, 400, 403, 404, 409, 413) || error.faults.length === 0) return { text, marks: [], error };
      const faults = error.faults.map((fault) => ({ ...fault, severity: "error" as const }));
      return { text, marks: placeRemarks(text, parent, faults) };
    }
  }

  useEffect(() => {
    let isCurrent = true;
    const check = () => write(true).then((result) => isCurrent && setVerdict(result));
    const timer = setTimeout(check, verdict ? PAUSE_MILLISECONDS : 0);
    const warn = (event: Event): void => void (drafts.has(draftKey) && event.preventDefault());
    addEventListener("beforeunload", warn);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
      removeEventListener("beforeunload", warn);
    };
  }, [text, retries]);

  async function commit(): Promise<void> {
    setCommitting(true);
    const result = await write(false);
    setCommitting(false);
    if (result.error !== undefined || result.marks.length > 0) return setVerdict(result);
    drafts.delete(draftKey);
    toast("Committed.");
    // Services come after what they refer to.
    const path = original?.path ?? entryOf(changes.at(-1)?.target ?? "");
    go(path ? "intent" : "services", { path });
  }

  function change(changed: string): void {
    drafts.set(draftKey, { text: changed, original });
    setDraft({ text: changed, original });
  }

  return (
    <div class="editor">
      <CodeEditor text={text} marks={isJudged ? verdict.marks : []} area={area} onInput={change} />
      <section class="dry-run" aria-label="Dry run" aria-busy={!isJudged}>
        <header>
          <h2>Dry run</h2>
          <span class="headline" role="status">
            {isJudged ? headline(verdict) : "Checking…"}
          </span>
        </header>
        <div class="verdict">
          {hasStatus(verdict?.error, 412) ? (
            <Notice tone="bad">
              Someone has changed or deleted this since you opened it, and a commit would undo their work. Copy what you
              need, discard your changes and edit it again.
            </Notice>
          ) : (
            verdict?.error !== undefined && <Failure error={verdict.error} retry={() => setRetries(retries + 1)} />
          )}
          <Marks marks={verdict?.marks ?? []} onPick={(mark) => reveal(area.current, mark)} />
          {verdict?.preview && <Outcome preview={verdict.preview} path={original?.path} before={original && initial} />}
        </div>
        <footer class="actions">
          <a
            class="button"
            href={original ? href("intent", { path: original.path }) : href("templates")}
            onClick={() => drafts.delete(draftKey)}
          >
            Discard
          </a>
          <button type="button" class="primary" aria-disabled={!mayCommit} onClick={() => mayCommit && commit()}>
            Commit
          </button>
        </footer>
      </section>
    </div>
  );
}

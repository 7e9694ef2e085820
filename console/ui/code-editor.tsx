// A text area over a coloured copy of its text, which carries the line numbers and the marks.
import type { ComponentChildren, RefObject } from "preact";
import type { Mark } from "../logic/locate.ts";

const TOKEN = /("(?:[^"\\]|\\.)*")(\s*:)?|(-?\d[\d.e+-]*|true|false|null)/g;
/** Past this, colouring would slow the typing. */
const MOST_COLOURED_LINES = 2000;

function coloured(line: string): ComponentChildren[] {
  const parts: ComponentChildren[] = [];
  let end = 0;
  for (const { 0: token, 1: quoted, 2: colon, index } of line.matchAll(TOKEN)) {
    parts.push(line.slice(end, index), <span class={colon ? "name" : quoted ? "string" : "literal"}>{token}</span>);
    end = index + token.length;
  }
  return [...parts, line.slice(end)];
}

/** Enter keeps the indentation. Unlike setting the value, insertText leaves undo working. */
function indent(event: KeyboardEvent, { value, selectionStart }: HTMLTextAreaElement): void {
  const line = value.slice(0, selectionStart).split("\n").at(-1) ?? "";
  const spaces = `${/^ */.exec(line)?.[0]}${/[[{]\s*$/.test(line) ? "  " : ""}`;
  if (document.execCommand("insertText", false, `\n${spaces}`)) event.preventDefault();
}

export function reveal(area: HTMLTextAreaElement | null, { at }: Mark): void {
  if (!area || !at) return;
  area.focus({ preventScroll: true });
  area.setSelectionRange(at.offset, at.offset + at.length);
  area.parentElement?.querySelector(`[data-line="${at.line}"]`)?.scrollIntoView({ block: "center", inline: "start" });
}

interface Props {
  text: string;
  marks: Mark[];
  area: RefObject<HTMLTextAreaElement | null>;
  onInput(text: string): void;
}

export function CodeEditor({ text, marks, area, onInput }: Props) {
  const lines = text.split("\n");
  const marked = Map.groupBy(marks, ({ at }) => at?.line);
  const row = (line: string, number: number) => {
    const here = marked.get(number);
    const mark = here?.find(({ severity }) => severity === "error") ?? here?.[0];
    return (
      <div key={number} data-line={number} class={mark?.severity}>
        {lines.length > MOST_COLOURED_LINES ? line : coloured(line)}
        {mark && <em>{mark.message}</em>}
      </div>
    );
  };
  return (
    <div class="code-editor">
      <div class="sheet">
        <div class="lines" aria-hidden="true">
          {lines.map((line, index) => row(line, index + 1))}
        </div>
        <textarea
          ref={area}
          aria-label="Intent, as JSON"
          aria-invalid={marks.some(({ severity }) => severity === "error")}
          value={text}
          wrap="off"
          spellcheck={false}
          autocapitalize="off"
          autocomplete="off"
          onInput={(event) => onInput(event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key === "Enter" && !event.isComposing) indent(event, event.currentTarget);
          }}
        />
      </div>
    </div>
  );
}

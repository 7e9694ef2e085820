import type { ComponentChildren } from "preact";
import type { Pages } from "../load.ts";
import { Loaded } from "./states.tsx";

/** By heading. The column "Actions" keeps its heading for screen readers only. */
export type Columns<Row> = Record<string, (row: Row) => ComponentChildren>;

interface TableProps<Row> {
  columns: Columns<Row>;
  /** Tells rows apart as the list changes, so that focus and dialogs stay with theirs. By default, their places do. */
  keyOf?: (row: Row) => string;
}

/** On a narrow screen each row becomes a card, and each cell takes its heading from data-label. */
export function Table<Row>({ rows, columns, keyOf }: TableProps<Row> & { rows: Row[] }) {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((heading) => (
              <th key={heading} scope="col">
                <span class={heading === "Actions" ? "unseen" : undefined}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index}>
              {Object.entries(columns).map(([heading, cell]) => (
                <td key={heading} data-label={heading}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export const More = ({ pages: { more } }: { pages: Pages<unknown> }) =>
  more ? (
    <button type="button" class="more" onClick={more}>
      Show more
    </button>
  ) : null;

export function PagedTable<Row>({
  pages,
  empty,
  ...table
}: TableProps<Row> & { pages: Pages<Row>; empty: ComponentChildren }) {
  return (
    <>
      <Loaded load={pages}>{(rows) => (rows.length > 0 ? <Table rows={rows} {...table} /> : empty)}</Loaded>
      <More pages={pages} />
    </>
  );
}

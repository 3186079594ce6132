import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  readonly title: string;
  /** In place of the title. */
  readonly head?: ComponentChildren;
  readonly cell: (row: Row) => ComponentChildren;
  /** `wide` takes the spare room, `extra` is left out on a phone, and `sign-only` is a state that has no word there. */
  readonly kind?: 'number' | 'wide' | 'name' | 'tight' | 'sign-only' | 'extra' | 'number extra' | 'buttons';
  readonly sorted?: 'ascending' | 'descending';
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly (Column<Row> | false)[];
  readonly rows: readonly Row[];
  readonly keyOf: (row: Row) => string | number;
  readonly classOf?: (row: Row) => string | undefined;
}

export function Table<Row>({ label, columns, rows, keyOf, classOf }: TableProps<Row>) {
  const shown = columns.filter((column) => column !== false);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard can scroll it only if it takes the focus
    <div class="scroller" tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map(({ title, head, kind, sorted }) => (
              <th key={title} scope="col" class={kind} aria-sort={sorted}>
                {head ?? <span class={kind === 'buttons' ? 'unseen' : undefined}>{title}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)} class={classOf?.(row)}>
              {shown.map(({ title, cell, kind }) => (
                <td key={title} class={kind}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

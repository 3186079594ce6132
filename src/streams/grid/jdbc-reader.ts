// Reads a page at a time with the pattern's own restart query, so that no cursor or lock outlives a call.
import { isCode, type Token, textOf, tokenize } from '../../database/sql-tokens.js';
import { attempting } from '../../engine/awaitable.js';
import { itemAsText } from '../../engine/chunk/open-chunk.js';
import type { Awaitable } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { Dialect, SqlRow } from '../../job/data-source.js';
import type { JDBCReaderPattern } from '../../job/grid/framework.js';
import type { BatchDataInputStream } from '../../job/grid/programming-model.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { nativeCall } from './jdbc-call.js';
import { jdbcSource } from './jdbc-source.js';
import { patternOf } from './pattern.js';

const PAGE_ROWS = 5000;

interface Place {
  /** Null until a row has been fetched. */
  readonly token: string | null;
  /** Rows that the restart query gives again though they are done with: `fetchRecord` threw for them. */
  readonly passed: number;
}

const ROW_LIMIT: Readonly<Record<Dialect, (count: number) => string>> = {
  sqlite: (count) => `LIMIT ${count}`,
  postgres: (count) => `LIMIT ${count}`,
  db2: (count) => `FETCH FIRST ${count} ROWS ONLY`,
};

/** An ORDER BY in a subquery or a window does not order the result. */
function outermostWords(tokens: readonly Token[]): string[] {
  let depth = 0;
  return tokens.filter(isCode).flatMap(({ text }) => {
    depth += Number(text === '(') - Number(text === ')');
    return depth === 0 ? text.toUpperCase() : [];
  });
}

/** Undefined for a query that has no order, or limits its own rows. */
function firstRows(sql: string, count: number, dialect: Dialect): string | undefined {
  const tokens = tokenize(sql, dialect);
  const code = outermostWords(tokens);
  if (code.some((word) => /^(LIMIT|OFFSET|FETCH)$/.test(word)) || !code.includes('ORDER')) return undefined;
  const text = textOf(tokens.map((token) => (isCode(token) ? token : { ...token, text: ' ' })));
  const [, body, tail = ''] =
    /^(.*?)(\s(?:FOR\s+(?:READ|UPDATE|SHARE)|OPTIMIZE\s+FOR|WITH\s+(?:UR|CS|RS|RR))\b[\w\s]*)?[\s;]*$/is.exec(text) ??
    [];
  return `${body} ${ROW_LIMIT[dialect](count)}${tail}`;
}

async function rowStream(owner: string, context: ArtifactContext, pageRows?: number): Promise<BatchDataInputStream> {
  const pattern = await patternOf<JDBCReaderPattern>(owner, context, 'getRestartQuery');
  const database = jdbcSource(owner, context, { transactional: false });
  let name = owner;
  let place: Place = { token: null, passed: 0 };
  let rows: SqlRow[] = [];
  let next = 0;
  let isLastPage = false;

  function moveTo(start: Place): void {
    [place, rows, next, isLastPage] = [start, [], 0, false];
  }

  async function load(): Promise<void> {
    const { token, passed } = place;
    const query = token === null ? pattern.getInitialLookupQuery() : pattern.getRestartQuery(token);
    const { sql, values } = typeof query === 'string' ? { sql: query, values: [] } : query;
    const page = pageRows === undefined ? undefined : firstRows(sql, pageRows + passed, database.dialect);
    rows = await database.query(page ?? nativeCall(sql, database.dialect, 'rows'), values);
    next = passed;
    isLastPage = page === undefined || rows.length < (pageRows ?? 0) + passed;
  }

  function fetched(record: unknown): unknown {
    // Either would pass for the end of the input.
    if (record === null || record === undefined) throw new BatchError(gridMessages.noRecordForRow(name));
    const token = String(pattern.getRestartTokens());
    if (token === place.token) throw new BatchError(gridMessages.tokenStandsStill(name, token));
    place = { token, passed: 0 };
    return record;
  }

  /** The pattern may or may not have noted the row's key before it threw, so its token says nothing now. */
  function failed(error: unknown): never {
    place = { ...place, passed: place.passed + 1 };
    throw error;
  }

  function read(): Awaitable<unknown> {
    const row = rows[next];
    if (!row) return isLastPage ? null : load().then(read);
    next++;
    return attempting(() => pattern.fetchRecord(row), fetched, failed);
  }

  return {
    initialize(logicalName) {
      name = logicalName;
      return pattern.initialize?.(context.properties);
    },
    positionAtInitialCheckpoint: () => moveTo({ token: null, passed: 0 }),
    internalizeCheckpointInformation: (token) => moveTo(JSON.parse(token)),
    read,
    lastRecord: () => rows[next - 1] && { position: `a row of ${name}`, raw: itemAsText(rows[next - 1]) ?? '' },
    externalizeCheckpointInformation: () => JSON.stringify(place),
  };
}

export const jdbcReader = (context: ArtifactContext) => rowStream('JDBCReader', context, PAGE_ROWS);

/** It asks once, and so sees no change that is made while it runs. */
export const cursorHoldableJdbcReader = (context: ArtifactContext) => rowStream('CursorHoldableJDBCReader', context);

export const callableStatementReader = (context: ArtifactContext) => rowStream('JDBCCallableStatementReader', context);

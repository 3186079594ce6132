import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { encodeState } from '../../engine/state-codec.js';
import type { Awaitable, ItemReader, RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { SqlRow, SqlValue } from '../../job/data-source.js';
import { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { toJson } from './item-fields.js';
import { keyRangeIn } from './key-range-mapper.js';
import { ADDED_COLUMN, type KeyCondition, KeyedQuery, TIE_GROUP } from './keyed-query.js';
import { RowMapper } from './row-mapper.js';

export interface SqlCheckpoint {
  readonly key: readonly string[];
  /** The key of the last row given out. */
  readonly after: readonly SqlValue[];
  /**
   * A digest of each row with that same key that is still to come. Rows that tie have no order to count in, and the
   * step may since have changed or deleted those it has had.
   */
  readonly ties?: readonly string[];
}

const MOST_TIES = 10_000;

const ownColumns = (row: SqlRow) => Object.entries(row).filter(([name]) => !name.startsWith(ADDED_COLUMN));
const show = (values: readonly SqlValue[]) => values.map((value) => inspect(value)).join(', ');

/** Reads a query in pages, in the order of its key. A page always ends where the key changes. */
class SqlReader<Row> implements ItemReader<Row, SqlCheckpoint> {
  readonly #query: KeyedQuery;
  readonly #mapper: RowMapper;
  readonly #pageSize: number;
  readonly #from: KeyCondition[] = [];
  readonly #before: KeyCondition[] = [];
  readonly #digests = new WeakMap<SqlRow, string>();
  #page: readonly SqlRow[] = [];
  #next = 0;
  #isLastPage = false;
  /** Where the reader stood when the page was fetched. */
  #pageStart: SqlCheckpoint | null = null;
  /** The rows after the page, where they were asked for early. */
  #nextRows: Promise<SqlRow[]> | undefined;
  #latest: SqlRow | undefined;
  #keyEnds: readonly unknown[] | undefined;

  constructor(context: ArtifactContext) {
    const settings = new Settings('sqlReader', context.properties);
    settings.allowOnly(['dataSource', 'query', 'key', 'pageSize', 'columns', 'fieldNames']);
    this.#pageSize = settings.integer('pageSize', 1) ?? 1000;
    this.#mapper = new RowMapper(settings, (row) => this.#describe(row));
    this.#query = new KeyedQuery(context, context);

    const { partition } = context.step;
    const range = keyRangeIn(partition?.plan);
    if (range) this.#query.requireKeyStartsWith(range.key);
    if (range?.from) this.#from.push(['from', range.from]);
    if (range?.before) this.#before.push(['before', range.before]);
    const usesPlan = Object.values(context.segments).some((pieces) => pieces.some((p) => p.origin === 'partitionPlan'));
    if (partition && partition.count > 1 && !range && !usesPlan) {
      context.log.warn(formatMessage(sqlStreamMessages.everyPartitionReadsAll()));
    }
  }

  async open(checkpoint: SqlCheckpoint | null): Promise<void> {
    if (checkpoint) this.#query.requireKeyStartsWith(checkpoint.key);
    if (!this.#keyEnds) {
      await this.#query.refuseNullKeys();
      const range = [...this.#from, ...this.#before];
      this.#keyEnds = [(await this.#query.endKey('first', range))?.[0], (await this.#query.endKey('last', range))?.[0]];
    }
    this.#latest = undefined;
    this.#turnTo(checkpoint?.ties ? await this.#remainingTies(checkpoint) : [], checkpoint ?? null, false);
  }

  readItem(): Awaitable<Row | null> {
    const row = this.#page[this.#next];
    if (!row) return this.#isLastPage ? null : this.#fetchPage().then(() => this.readItem());
    this.#next++;
    this.#latest = row;
    return this.#mapper.toItem(row) as Row;
  }

  checkpointInfo(): SqlCheckpoint | null {
    const row = this.#page[this.#next - 1];
    if (!row) return this.#pageStart;
    const ties: string[] = [];
    for (let at = this.#next; this.#page[at]?.[TIE_GROUP] === row[TIE_GROUP]; at++) {
      ties.push(this.#digestOf(this.#page[at] ?? row));
    }
    // Among the ties of an earlier run, its key holds, which may be shorter.
    const { key, after } = this.#pageStart?.ties
      ? this.#pageStart
      : { key: this.#query.key, after: this.#query.keyOf(row) };
    return ties.length > 0 ? { key, after, ties } : { key, after };
  }

  close(): void {
    this.#turnTo([], this.checkpointInfo(), true);
  }

  lastRecord(): RawRecord | undefined {
    const row = this.#latest;
    return row && { position: this.#describe(row), raw: toJson(Object.fromEntries(ownColumns(row))) };
  }

  /** Known where the key starts with a number, and taken to be evenly spread. */
  progress(): number | undefined {
    if (this.#isLastPage && this.#next === this.#page.length) return 1;
    const [first, last] = this.#keyEnds ?? [];
    const now = this.#latest ? this.#query.keyOf(this.#latest)[0] : (this.#pageStart?.after[0] ?? first);
    if (typeof first !== 'number' || typeof last !== 'number' || typeof now !== 'number') return undefined;
    return first === last ? 0 : Math.min(1, Math.max(0, (now - first) / (last - first)));
  }

  async #fetchPage(): Promise<void> {
    const start = this.checkpointInfo();
    const conditions: KeyCondition[] = [...(start ? [['after', start.after] as const] : this.#from), ...this.#before];
    for (let size = this.#pageSize; ; size = Math.min(size * 4, MOST_TIES)) {
      const asked = this.#nextRows ?? this.#query.page(conditions, size + 1);
      this.#nextRows = undefined;
      const rows = await asked;
      const beyond = rows[size];
      const end = beyond ? rows.findIndex((row) => row[TIE_GROUP] === beyond[TIE_GROUP]) : rows.length;
      if (end > 0 || !beyond) {
        const page = rows.slice(0, end);
        const last = page.at(-1);
        // A NULL that came after the first look would make every later comparison false.
        if (last && this.#query.keyOf(last).includes(null))
          throw new InvalidInputError(sqlStreamMessages.nullKey(this.#keyText));
        this.#turnTo(page, start, !beyond);
        if (last && beyond) this.#askEarly(last);
        return;
      }
      if (size < MOST_TIES) continue;
      throw new InvalidInputError(sqlStreamMessages.tooManyTies(this.#keyText, show(this.#query.keyOf(beyond)), size));
    }
  }

  /** PostgreSQL finds the next page while this one is processed. Its readers wait for no writer, and hold up none. */
  #askEarly(last: SqlRow): void {
    if (this.#query.dialect !== 'postgres' || this.#pageSize === 1) return;
    this.#nextRows = this.#query.page([['after', this.#query.keyOf(last)], ...this.#before], this.#pageSize + 1);
    // Its failure is the next fetch's, if that ever comes.
    this.#nextRows.catch(() => {});
  }

  async #remainingTies({ after, ties = [] }: SqlCheckpoint): Promise<SqlRow[]> {
    const wanted = new Map<string, number>();
    for (const digest of ties) wanted.set(digest, (wanted.get(digest) ?? 0) + 1);
    const candidates = await this.#query.page([['at', after]], Math.max(2 * MOST_TIES, 2 * this.#pageSize));
    const rows = candidates.filter((row) => {
      const count = wanted.get(this.#digestOf(row)) ?? 0;
      wanted.set(this.#digestOf(row), count - 1);
      return count > 0;
    });
    if (rows.length < ties.length)
      throw new InvalidInputError(sqlStreamMessages.tiesChanged(this.#keyText, show(after)));
    return rows.map((row) => ({ ...row, [TIE_GROUP]: 1 }));
  }

  #turnTo(page: readonly SqlRow[], start: SqlCheckpoint | null, isLast: boolean): void {
    this.#page = page;
    this.#next = 0;
    this.#nextRows = undefined;
    this.#pageStart = start;
    this.#isLastPage = isLast;
  }

  #digestOf(row: SqlRow): string {
    const known = this.#digests.get(row);
    if (known) return known;
    const digest = createHash('sha256')
      .update(encodeState(ownColumns(row)))
      .digest('base64url')
      .slice(0, 16);
    this.#digests.set(row, digest);
    return digest;
  }

  #describe(row: SqlRow): string {
    return `the row with ${this.#keyText} = ${show(this.#query.keyOf(row))}`;
  }

  get #keyText(): string {
    return this.#query.key.join(', ');
  }
}

export function sqlReader<Row = SqlRow>(context: ArtifactContext): ItemReader<Row, SqlCheckpoint> {
  return new SqlReader<Row>(context);
}

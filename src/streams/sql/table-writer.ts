import { parseName, quoteName } from '../../database/names.js';
import { columnsQuery, Table, type TableColumn } from '../../database/table-columns.js';
import type { Logger } from '../../job/context.js';
import type { DataSource, InsertTarget } from '../../job/data-source.js';
import type { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError, SqlError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import {
  allFields,
  type Field,
  fieldsCalled,
  findField,
  isPositional,
  MATCHES,
  missingField,
  nameOf,
  requireField,
} from './item-fields.js';
import { refuseOwnTable } from './own-tables.js';
import { ShapePlans } from './shape-plans.js';

interface Plan {
  readonly chosen: readonly Field[];
  readonly target: InsertTarget;
}

/** Inserts items into a table, each field into the column of its name. */
export class TableWriter {
  readonly #source: DataSource;
  readonly #log: Logger;
  readonly #tableName: string;
  /** The entries of `columns`. One that names no field makes the list complete. */
  readonly #listed: readonly { column: string; field: string | undefined }[];
  readonly #ignored: readonly string[];
  readonly #upsert: boolean;
  readonly #key: readonly string[] | undefined;
  readonly #reported = new Set<string>();
  #plans: ShapePlans<Plan> | undefined;

  constructor(source: DataSource, settings: Settings, log: Logger) {
    this.#source = source;
    this.#log = log;
    this.#tableName = settings.required('table');
    refuseOwnTable(parseName(this.#tableName, source.dialect).name);
    this.#listed = (settings.list('columns') ?? []).map((entry) => {
      const [column = '', field] = entry.split(/\s*=\s*/);
      return { column, field };
    });
    this.#ignored = settings.list('ignore') ?? [];
    this.#key = settings.list('key');
    this.#upsert = settings.boolean('upsert') ?? false;
    if (this.#key && !this.#upsert) throw settings.invalid('upsert', 'true when "key" is given');
  }

  async write(items: readonly unknown[]): Promise<void> {
    if (!this.#plans) {
      const { dialect } = this.#source;
      const columns = await this.#source.query<TableColumn>(...columnsQuery(this.#tableName, dialect));
      const table = new Table(this.#tableName, dialect, columns);
      this.#plans = new ShapePlans((fields) => this.#plan(table, fields));
    }
    for (const { plan, rows } of this.#plans.runsOf(items)) {
      try {
        await this.#source.insert(plan.target, rows);
      } catch (error) {
        throw namingLowValues(error, plan, rows);
      }
    }
  }

  #plan(table: Table, fields: readonly Field[]): Plan {
    const isComplete = this.#listed.some(({ field }) => field === undefined);
    const ignored = this.#ignored.flatMap((name) => fieldsCalled(allFields(fields), name));
    const sources = this.#match(table, fields, isComplete, ignored);
    const chosen = [...sources.values()];

    const leftOut = unusedFields(fields, [...chosen, ...ignored]);
    const [stray] = leftOut;
    if (stray && !isComplete && !this.#ignored.includes('*')) {
      const free = table.columns.filter((column) => !sources.has(column)).map(({ name }) => name);
      const suggestion = didYouMean(stray.key, free);
      throw new InvalidInputError(sqlStreamMessages.fieldWithoutColumn(nameOf(stray), table.sql, suggestion));
    }
    if (sources.size === 0) throw new InvalidInputError(sqlStreamMessages.nothingToWrite(table.sql));
    this.#report(table, leftOut.map(nameOf));

    const key = this.#upsert ? this.#upsertKey(table) : undefined;
    for (const column of key ?? []) if (!sources.has(column)) throw missingField(fields, column.name);
    const names = (columns: Iterable<TableColumn>) => Array.from(columns, ({ name }) => quoteName(name));
    return { chosen, target: { table: table.sql, columns: names(sources.keys()), upsertKey: key && names(key) } };
  }

  #match(table: Table, fields: readonly Field[], isComplete: boolean, ignored: readonly Field[]) {
    const writable = table.columns.filter(({ generated }) => !generated);
    const sources = new Map<TableColumn, Field>();
    const positional = isPositional(fields) ? fields : undefined;
    for (const [index, { column, field }] of this.#listed.entries()) {
      const byPosition = field === undefined ? positional?.[index] : undefined;
      sources.set(table.column(column), byPosition ?? requireField(fields, field ?? column));
    }
    if (isComplete) return sources;
    if (positional && this.#listed.length === 0) {
      const given = positional.filter((field) => !ignored.includes(field));
      for (const [index, column] of writable.entries()) if (given[index]) sources.set(column, given[index]);
      return sources;
    }
    // Closer matches go first, so that `customer.id` fills customer_id and is not offered to id as well.
    for (const match of MATCHES) {
      const taken = new Set(allFields([...sources.values(), ...ignored]));
      const free = allFields(fields).filter((field) => !taken.has(field));
      for (const column of writable) {
        const field = sources.has(column) ? undefined : findField(free, column.name, [match]);
        if (field) sources.set(column, field);
      }
    }
    return sources;
  }

  #upsertKey(table: Table): TableColumn[] {
    const key = this.#key?.map((name) => table.column(name)) ?? table.columns.filter((column) => column.inPrimaryKey);
    if (key.length === 0) throw new InvalidInputError(sqlStreamMessages.noUpsertKey(table.sql));
    return key;
  }

  #report(table: Table, leftOut: readonly string[]): void {
    const news = leftOut.filter((name) => !this.#reported.has(name));
    if (news.length === 0 || this.#reported.size > 1000) return;
    for (const name of news) this.#reported.add(name);
    this.#log.info(formatMessage(sqlStreamMessages.fieldsLeftOut(table.sql, news)));
  }
}

/** Mainframe text often holds low-values. PostgreSQL refuses them without saying in which column. */
function namingLowValues(error: unknown, { chosen, target }: Plan, rows: readonly unknown[][]): unknown {
  if (!(error instanceof SqlError) || error.sqlState !== '22021') return error;
  const hasNul = (value: unknown) => typeof value === 'string' && value.includes('\0');
  const field = chosen[rows.find((row) => row.some(hasNul))?.findIndex(hasNul) ?? -1];
  return field ? new SqlError(sqlStreamMessages.lowValues(nameOf(field), target.table), error.sqlState) : error;
}

/** The fields whose data would be lost. A null holds none. */
function unusedFields(fields: readonly Field[], used: readonly Field[]): Field[] {
  return fields
    .filter((field) => !used.includes(field) && field.value !== null)
    .flatMap((field) => (field.members ? unusedFields(field.members, used) : [field]));
}

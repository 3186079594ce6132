import type { DataSource } from '../../job/data-source.js';

type Interceptor = <Result>(statement: () => Promise<Result>, isQuery: boolean) => Promise<Result>;

/** A view of `target` that has statements and nothing else, each of which goes through `around`. */
export function interceptStatements(target: DataSource, around: Interceptor): DataSource {
  return {
    dialect: target.dialect,
    query: <Row>(...args: Parameters<DataSource['query']>) => around(() => target.query<Row>(...args), true),
    execute: (sql, values, signal) => around(() => target.execute(sql, values, signal), false),
    executeMany: (sql, rows) => around(() => target.executeMany(sql, rows), false),
    insert: (into, rows) => around(() => target.insert(into, rows), false),
  };
}

import type { DataSource } from '../../job/data-source.js';
import type { DeferringSource } from '../../job/deferrable-writes.js';

type Interceptor = <Result>(statement: () => Promise<Result>, query?: string) => Promise<Result>;

/** A view of `target` that has statements and nothing else, each of which goes through `around`, a query with its text. */
export function interceptStatements(target: DeferringSource, around: Interceptor): DeferringSource {
  return {
    dialect: target.dialect,
    query: <Row>(...args: Parameters<DataSource['query']>) => around(() => target.query<Row>(...args), args[0]),
    execute: (sql, values, signal) => around(() => target.execute(sql, values, signal)),
    executeMany: (sql, rows, countLater) => around(() => target.executeMany(sql, rows, countLater)),
    insert: (into, rows) => around(() => target.insert(into, rows)),
  };
}

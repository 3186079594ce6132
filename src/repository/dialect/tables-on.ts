import { Kysely, SqliteAdapter, SqliteIntrospector } from 'kysely';
import type { Connection } from '../../database/connection.js';
import type { Dialect } from '../../job/data-source.js';
import type { Naming } from '../repository-url.js';
import type { Schema, Tables } from '../schema.js';
import { PooledDriver } from './pooled-driver.js';
import { PortableCompiler } from './portable-compiler.js';

/** All that Kysely asks of an adapter here is that `returning` may be used. */
class Adapter extends SqliteAdapter {
  readonly dialect: Dialect;

  constructor(dialect: Dialect) {
    super();
    this.dialect = dialect;
  }
}

export function tablesOn(connections: readonly [Connection, ...Connection[]], naming: Naming): Tables {
  const { dialect } = connections[0];
  const compiler = new PortableCompiler(dialect, naming);
  return new Kysely<Schema>({
    dialect: {
      createDriver: () => new PooledDriver(connections, compiler),
      createAdapter: () => new Adapter(dialect),
      createQueryCompiler: () => compiler,
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

/** For the rare statement that has no portable form. */
export const dialectOf = (tables: Tables): Dialect => (tables.getExecutor().adapter as Adapter).dialect;

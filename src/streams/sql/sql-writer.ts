import type { ItemWriter } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { DEFERRABLE_WRITES } from '../../job/deferrable-writes.js';
import { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { SqlTemplate } from './sql-template.js';
import { StatementWriter } from './statement-writer.js';
import { TableWriter } from './table-writer.js';

/** Writes in the step's transaction, so it needs no checkpoint of its own. */
export function sqlWriter<Item = unknown>(context: ArtifactContext): ItemWriter<Item, null> {
  const settings = new Settings('sqlWriter', context.properties);
  settings.allowOnly(['dataSource', 'table', 'statement', 'columns', 'ignore', 'upsert', 'key', 'mustChange']);
  const hasTable = settings.optional('table') !== undefined;
  if (hasTable === (settings.optional('statement') !== undefined)) {
    throw new InvalidInputError(sqlStreamMessages.tableOrStatement());
  }
  if (!hasTable) settings.allowOnly(['dataSource', 'statement', 'mustChange']);
  const mustChange = settings.boolean('mustChange');
  if (hasTable && mustChange !== undefined) throw settings.invalid('mustChange', 'left out beside "table"');

  const source = context.dataSource(settings.optional('dataSource'));
  const template = new SqlTemplate('sqlWriter', context.segments.statement, source.dialect);
  const create = () =>
    hasTable
      ? new TableWriter(source, settings, context.log)
      : new StatementWriter(source, template.onlyStatement(), mustChange, context.log);
  let writer = create();
  const writeItems = (items: Item[]) => writer.write(items);
  DEFERRABLE_WRITES.add(writeItems);
  return {
    // A rollback may have undone a change to the table, so its columns are looked up again.
    open() {
      writer = create();
    },
    writeItems,
  };
}
sqlWriter.sqlOnly = true;

import { parseStatement } from '../../database/statement.js';
import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { formatMessage } from '../../messages/message.js';
import { SqlTemplate } from './sql-template.js';

/** Runs statements in the step's transaction, so that all of them take effect once or none does. */
export function sqlBatchlet(context: ArtifactContext): Batchlet {
  const settings = new Settings('sqlBatchlet', context.properties).allowOnly(['dataSource', 'statement']);
  settings.required('statement');
  return {
    async process() {
      const source = context.dataSource(settings.optional('dataSource'));
      const template = new SqlTemplate('sqlBatchlet', context.segments.statement, source.dialect);
      const statements = template.statements().map((tokens) => template.bind(tokens));
      if (statements.length === 0) throw settings.invalid('statement', 'one or more SQL statements');
      for (const { sql } of statements) parseStatement(sql, source.dialect);
      for (const [index, { sql, values }] of statements.entries()) {
        // A stopped step rolls back, so no half of the script is kept.
        if (context.signal.aborted) return;
        const changed = await source.execute(sql, values, context.signal);
        context.log.info(formatMessage(sqlStreamMessages.statementRan(index + 1, statements.length, changed)));
      }
    },
  };
}
sqlBatchlet.sqlOnly = true;

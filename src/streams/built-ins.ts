import type { ArtifactFactory } from '../job/artifacts.js';
import { cobolBatchlet, cobolProcessor } from './cobol/index.js';
import { commandBatchlet } from './command/command-batchlet.js';
import { csvReader } from './csv/csv-reader.js';
import { csvWriter } from './csv/csv-writer.js';
import { memberReader } from './data-sets/member-reader.js';
import { fileRangeMapper } from './file-range-mapper.js';
import { gridBuiltIns } from './grid/built-ins.js';
import { consoleBatchlet, dfsortBatchlet, jesBatchlet } from './jes/batchlets.js';
import { jsonLinesReader } from './json-lines/json-lines-reader.js';
import { jsonLinesWriter } from './json-lines/json-lines-writer.js';
import { mqReaderOrStream, mqWriterOrStream } from './mq/grid-streams.js';
import { recordReader } from './records/record-reader.js';
import { recordWriter } from './records/record-writer.js';
import { routingWriterOver } from './routing/routing-writer.js';
import { sortBatchlet } from './sort/sort-batchlet.js';
import { keyRangeMapper } from './sql/key-range-mapper.js';
import { sqlBatchlet } from './sql/sql-batchlet.js';
import { sqlReader } from './sql/sql-reader.js';
import { sqlWriter } from './sql/sql-writer.js';
import { textReader } from './text/text-reader.js';
import { textWriter } from './text/text-writer.js';
import { waitForFile } from './wait/wait-for-file.js';

/** Writes each item to the built-in writers that one of its fields picks. */
export const routingWriter = routingWriterOver(() => builtIns);

/** The artifacts that a job can name with no application code. */
export const builtIns: Readonly<Record<string, ArtifactFactory>> = {
  csvReader,
  csvWriter,
  jsonLinesReader,
  jsonLinesWriter,
  textReader,
  textWriter,
  recordReader,
  recordWriter,
  memberReader,
  mqReader: mqReaderOrStream,
  mqWriter: mqWriterOrStream,
  fileRangeMapper,
  sqlReader,
  sqlWriter,
  sqlBatchlet,
  keyRangeMapper,
  commandBatchlet,
  sortBatchlet,
  waitForFile,
  cobolProcessor,
  cobolBatchlet,
  consoleBatchlet,
  jesBatchlet,
  dfsortBatchlet,
  routingWriter,
  ...gridBuiltIns,
};

// A job in TypeScript that is given one of these functions then names it as job XML does.
for (const [ref, factory] of Object.entries(builtIns)) Object.assign(factory, { ref });

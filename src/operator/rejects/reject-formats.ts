import { csvLine } from '../../streams/csv/csv-format.js';
import type { RejectReport } from '../reports.js';

const CSV_COLUMNS = [
  'stepName',
  'partition',
  'recordNumber',
  'phase',
  'position',
  'cause',
  'raw',
  'rawEncoding',
] as const;

export const rejectFormats = {
  async *jsonl(rejects: AsyncIterable<RejectReport>): AsyncGenerator<string> {
    for await (const reject of rejects) yield `${JSON.stringify(reject)}\n`;
  },
  async *csv(rejects: AsyncIterable<RejectReport>): AsyncGenerator<string> {
    yield csvLine(CSV_COLUMNS);
    for await (const reject of rejects) yield csvLine(CSV_COLUMNS.map((column) => reject[column]));
  },
};

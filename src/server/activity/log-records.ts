// Turns the lines that `JobLog` has saved back into records.
import type { LogOfThread } from '../../repository/events/log-events.js';
import type { LogBlock } from '../../repository/job-logs.js';
import type { LogRecord } from '../../servant/protocol.js';
import { LOGGER_WIDTH, RUNTIME_LOGGER } from '../job-log.js';

const TIME = /(?:^|\n)\[\d+\/\d+\/\d\d \d+:\d\d:\d\d:\d{3} GMT\] /;
const LABEL = /^\[(\S*) (.*?)\] /;

export const folderOfPart = ({ partPath }: LogBlock): string => partPath.slice(0, partPath.lastIndexOf('/') + 1);

export function threadFields(thread: LogOfThread['thread']): object {
  return 'partitionNumber' in thread ? { stepName: thread.stepName, partition: thread.partitionNumber } : thread;
}

/** Of the same records, in the same order. */
export function timesIn({ text }: LogBlock): string[] {
  return Array.from(text.matchAll(new RegExp(TIME, 'g')), ([time]) => {
    const [month = 1, day, year = 0, ...clock] = (time.match(/\d+/g) ?? []).map(Number);
    // A job's own text can look like the start of a record, with any numbers.
    return new Date(Date.UTC(2000 + year, month - 1, day, ...clock) || 0).toISOString();
  });
}

export function recordsIn(block: LogBlock): LogRecord[] {
  const folder = folderOfPart(block);
  const [, ...lines] = block.text.slice(0, -1).split(TIME);
  return lines.map((line) => {
    const [label = '', outer, inner] = (folder !== '' && LABEL.exec(line)) || [];
    const partition = /\/(\d+)\/$/.exec(folder)?.[1];
    const isPartition = partition !== undefined && inner === `partition${partition}`;
    const thread = isPartition
      ? { stepName: outer, partition: Number(partition) }
      : { splitName: outer, flowName: inner };
    return { ...(label !== '' && thread), ...recordIn(line.slice(label.length)) };
  });
}

function recordIn(line: string): LogRecord {
  const [logger, text] = [line.slice(0, LOGGER_WIDTH).trimEnd(), line.slice(LOGGER_WIDTH + 3)];
  if (logger === RUNTIME_LOGGER) return { level: levelOfMessage(text), text };
  const [severity = ''] = /^(?:WARN|ERROR) /.exec(text) ?? [];
  return { level: levelOf(severity[0]), logger, text: text.slice(severity.length) };
}

/** Liberty's ids for a step's and a job's exception end in I. */
const EXCEPTION = /^CWWKY003[03]I/;

/** The runtime's own lines show their level only in their message id. */
const levelOfMessage = (text: string) =>
  EXCEPTION.test(text) ? 'error' : levelOf(/^[A-Z]{3,5}\d{4}([WE])/.exec(text)?.[1]);

const levelOf = (letter: string | undefined) => (letter === 'E' ? 'error' : letter === 'W' ? 'warn' : 'info');

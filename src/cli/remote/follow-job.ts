import { setTimeout as sleep } from 'node:timers/promises';
import { TOP_LEVEL } from '../../engine/runtime.js';
import { isRunning } from '../../job/status.js';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { JobReport } from '../../operator/reports.js';
import type { ExecutionIds } from '../../repository/executions.js';
import type { LogRecord } from '../../servant/protocol.js';
import type { JobWatcher } from '../job-client.js';
import type { ServerApi } from './server-api.js';

const WAIT_SECONDS = 30;
const RETRY_MS = 500;
/** Time enough for a server to be started again. */
const PATIENCE_MS = 60_000;
const LOG_GRACE_MS = 10_000;

/** The time, a partition or flow, and the logger in 60 columns. */
const RECORD_START = /^\[\d+\/\d+\/\d+ [\d:]+ [^\]]+\] (?:\[[^\]]*\] )?(.{60}) {3}(?:(WARN|ERROR) )?/gm;
const RUNTIME_LOGGER = 'com.ibm.ws.batch.JobLogger';

/** Only the end of the job decides the result. Its output and progress are shown for as long as they come. */
export async function followJob(
  api: ServerApi,
  started: ExecutionIds,
  watcher: JobWatcher | undefined,
  giveUp: AbortSignal,
): Promise<JobReport> {
  if (!watcher) return endOf(api, started, giveUp);
  const watching = new AbortController();
  const { signal } = watching;
  const logShown = showLog(api, started, watcher, signal).catch((error: BatchError) => {
    if (!signal.aborted) watcher.log({ level: 'warn', text: formatMessage(remoteMessages.logBroken(error.message)) });
  });
  showProgress(api, started, watcher, signal).catch(() => {});
  try {
    const report = await endOf(api, started, giveUp);
    await Promise.race([logShown, sleep(LOG_GRACE_MS, undefined, { ref: false })]);
    return report;
  } finally {
    watching.abort();
  }
}

async function endOf(api: ServerApi, { instanceId, executionId }: ExecutionIds, signal: AbortSignal) {
  for (let lostAt: number | undefined; ; await sleep(RETRY_MS)) {
    try {
      const report = await api.json<JobReport>(`executions/${executionId}?wait=${WAIT_SECONDS}`, { signal });
      if (!isRunning(report.batchStatus)) return report;
      lostAt = undefined;
    } catch (error) {
      if (!(error instanceof BatchError) || error instanceof InvalidInputError) throw error;
      lostAt ??= Date.now();
      if (signal.aborted || Date.now() - lostAt > PATIENCE_MS)
        throw new BatchError(remoteMessages.lostTouch((signal.reason ?? error).text, instanceId));
    }
  }
}

/** From the log and not from events, since it has the lines from before we listened, and those of other servers. */
async function showLog(api: ServerApi, { executionId }: ExecutionIds, watcher: JobWatcher, signal: AbortSignal) {
  let record: LogRecord = { level: 'info', text: '' };
  for await (const block of api.blocks(`executions/${executionId}/log?follow=true`, { timeoutMs: 0, signal })) {
    const starts = [...block.matchAll(RECORD_START)];
    const continued = block.slice(0, starts[0]?.index);
    if (continued && record.logger !== undefined) watcher.log({ ...record, text: continued.slice(0, -1) });
    for (const [at, { 0: head, 1: logger = '', 2: severity, index }] of starts.entries()) {
      record = logRecord(logger.trimEnd(), severity, block.slice(index + head.length, starts[at + 1]?.index));
      watcher.log(record);
    }
  }
}

function logRecord(logger: string, severity: string | undefined, lines: string): LogRecord {
  const text = lines.slice(0, -1);
  if (logger === RUNTIME_LOGGER) return { level: /^[A-Z]+\d{4}[WE]:/.test(text) ? 'warn' : 'info', text };
  return { level: severity === 'ERROR' ? 'error' : severity === 'WARN' ? 'warn' : 'info', logger, text };
}

async function showProgress(api: ServerApi, { instanceId }: ExecutionIds, watcher: JobWatcher, signal: AbortSignal) {
  for await (const line of api.lines(`events?instanceId=${instanceId}&types=progress`, { signal })) {
    const event = line.startsWith('data:') ? JSON.parse(line.slice('data:'.length)) : {};
    if ('records' in event) watcher.progress({ ...event, partition: event.partition ?? TOP_LEVEL });
  }
}

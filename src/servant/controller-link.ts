// A servant's end of the line to its controller.

import { writeSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import type { Failure, Redact } from '../engine/failure.js';
import { killGroup } from '../operator/processes.js';
import { type LogRecord, REPORT_FD, type Report } from './protocol.js';
import type { Host } from './run-assignment.js';

/** How often a busy chunk loop tells the controller that it is alive. */
const BEAT_MS = 100;
const MAX_PARTIAL_LINE = 64 * 1024;

/** At once, with no exit handlers: an open transaction is the database's to roll back. */
export function die(): never {
  killGroup(process.pid);
  process.exit(1);
}

export function report(message: Report): void {
  const line = Buffer.from(`${JSON.stringify(message)}\n`);
  try {
    for (let sent = 0; sent < line.length; ) sent += writeSync(REPORT_FD, line, sent);
  } catch {
    die();
  }
}

let mask: Redact = (text) => text;

/** For what the work in hand prints, and for the error that it may die of. */
export function maskOutput(next: Redact): void {
  mask = next;
}

export function reportCrash(failure: Failure): void {
  report({ type: 'crashed', failure: { message: mask(failure.message), detail: mask(failure.detail) } });
}

const logAt = (level: LogRecord['level']) => (text: string) =>
  report({ type: 'log', record: { level, text: String(text) } });

/** For code that runs outside any job. */
export const serverLogger = { info: logAt('info'), warn: logAt('warn'), error: logAt('error') };

export function remoteSupervisor(): Host['supervisor'] {
  let timeoutMs: number | null = null;
  let nextBeatAt = 0;
  let nextProgressAt = 0;
  const watch = (next: number | null) => {
    if (next === timeoutMs && performance.now() < nextBeatAt) return;
    timeoutMs = next;
    nextBeatAt = performance.now() + BEAT_MS;
    report({ type: 'watch', timeoutMs });
  };
  return {
    watch,
    stillAlive: () => watch(timeoutMs),
    async unwatched(wait) {
      const watched = timeoutMs;
      watch(null);
      await wait().finally(() => watch(watched));
    },
    progress(progress) {
      if (performance.now() < nextProgressAt) return;
      nextProgressAt = performance.now() + BEAT_MS;
      report({ type: 'progress', progress });
    },
    collected: (data) => report({ type: 'collected', data }),
  };
}

/** Sends what the application prints as log records, in order with the rest. Returns a function that ends open lines. */
export function captureOutput(): () => void {
  const flushes = (['stdout', 'stderr'] as const).map((logger) => {
    const decoder = new StringDecoder();
    let partial = '';
    const send = (text: string) => report({ type: 'log', record: { level: 'info', logger, text: mask(text) } });
    const flush = () => {
      if (partial !== '') send(partial);
      partial = '';
    };
    process[logger].write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      partial += typeof chunk === 'string' ? chunk : decoder.write(chunk);
      const end = partial.lastIndexOf('\n');
      if (end !== -1) send(partial.slice(0, end));
      partial = partial.slice(end + 1);
      if (partial.length > MAX_PARTIAL_LINE) flush();
      const callback = rest.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    };
    return flush;
  });
  return () => {
    for (const flush of flushes) flush();
  };
}

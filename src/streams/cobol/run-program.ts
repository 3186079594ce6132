import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../../job/context.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError } from '../../messages/errors.js';
import { CobolError } from '../../zos/cobol/cobol-error.js';
import { compiler } from '../../zos/cobol/compiler.js';
import type { SqlServer } from '../../zos/cobol/container.js';
import { logLines } from '../command/log-lines.js';
import type { ProgramEnd, ProgramOrder, ProgramReport } from './program-process.js';

/** By way of the package's root, so that it is also right for this file's source. */
const PROGRAM_PROCESS = new URL('../../../dist/streams/cobol/program-process.js', import.meta.url);
/** Something that the program started may hold its pipes. */
const OUTPUT_GRACE_MS = 5000;

export interface ProgramRun extends ProgramOrder {
  /** Paths by DD name. */
  readonly files: Readonly<Record<string, string>>;
  /** A descriptor for ACCEPT to read. */
  readonly input?: number | undefined;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly serve: SqlServer;
}

/** Runs a whole program in a process of its own. Gives its RETURN-CODE, or undefined if it was stopped. */
export async function runProgram({
  files,
  input,
  log,
  signal,
  serve,
  ...order
}: ProgramRun): Promise<number | undefined> {
  const child = fork(PROGRAM_PROCESS, {
    execArgv: [],
    env: { ...process.env, ...compiler.ddVariables(files) },
    serialization: 'advanced',
    stdio: [input ?? 'ignore', 'pipe', 'pipe', 'ipc'],
  });
  await once(child, 'spawn');
  const send = (message: object) => child.connected && child.send(message, () => {});
  const kill = () => child.kill('SIGKILL');
  let end: ProgramEnd | undefined;
  let serving: Promise<unknown> | undefined;
  let lastError = '';
  child.on('message', (report: ProgramReport) => {
    if ('sql' in report) serving = serve(report.sql).then((answer) => send({ answer }));
    else end = report;
  });
  const endOutput = logLines(child.stdout as Readable, (line) => log.info(line));
  const endErrors = logLines(child.stderr as Readable, (line) => {
    lastError = line.trim() || lastError;
    log.warn(line);
  });
  const closed = once(child, 'close');
  signal.addEventListener('abort', kill);
  if (signal.aborted) kill();
  send(order);
  await once(child, 'exit');
  signal.removeEventListener('abort', kill);
  await Promise.race([closed, sleep(OUTPUT_GRACE_MS, undefined, { ref: false })]);
  await serving;
  endOutput();
  endErrors();

  if (end && 'returnCode' in end) return end.returnCode;
  if (end) throw 'ending' in end ? new CobolError(order.program, end.ending) : new BatchError(end.refusal);
  if (signal.aborted) return undefined;
  const { id } = cobolMessages.crashed;
  if (lastError.startsWith(id)) throw new BatchError({ id, text: lastError.slice(`${id}: `.length) });
  const how = child.signalCode ? `was killed by ${child.signalCode}` : `exited with code ${child.exitCode}`;
  throw new BatchError(cobolMessages.failed(order.program, `its process ${how}`));
}

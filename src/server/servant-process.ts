import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { describeFailure, type Failure } from '../engine/failure.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { BatchError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';
import { identify, killGroup } from '../operator/processes.js';
import type { ProcessIdentity } from '../repository/leases.js';
import { type Order, REPORT_FD, type Report } from '../servant/protocol.js';
import { readLines } from '../streams/command/read-lines.js';
import { forkServant, keepProgramAlive } from './fork-servant.js';

/** A process that the servant detached can keep its pipes open for ever. */
const PIPE_PATIENCE_MS = 1000;

/** With nobody else to tell, as while an application loads. */
export function printLog(report: Report): void {
  if (report.type === 'log') process.stderr.write(`${report.record.text}\n`);
}

function readPipe(pipe: Socket | undefined, onLine: (line: string) => void): () => void {
  if (!pipe) return () => {};
  const endLine = readLines(pipe, onLine);
  // A killed servant can reset its pipes.
  pipe.on('error', () => {}).on('close', endLine);
  return endLine;
}

/** The controller's handle on one servant. */
export class ServantProcess {
  readonly identity: ProcessIdentity;
  /** Resolves, with the reason, once the process is dead and all that it said has been read. */
  readonly death: Promise<Failure>;
  isAlive = true;
  /** Its last job left something behind that could still run. */
  hasLeftovers = false;
  readonly #child: ChildProcess;
  readonly #pipes: Socket[];
  readonly #endOutputLines: (() => void)[];
  #listener: (report: Report) => void = printLog;
  #onDeath: (failure: Failure) => void = () => {};
  #cause: Failure | undefined;
  #ranOutOfMemory = false;

  constructor(nodeOptions: readonly string[], env?: NodeJS.ProcessEnv) {
    const child = forkServant(nodeOptions, env);
    this.#child = child;
    this.identity = identify(child.pid ?? 0);
    this.#pipes = [1, 2, REPORT_FD].flatMap((fd) => (child.stdio?.[fd] as Socket | undefined) ?? []);
    const [stdout, stderr, reports] = this.#pipes;
    this.#endOutputLines = [
      readPipe(stdout, (text) => this.#listener({ type: 'log', record: { level: 'info', logger: 'stdout', text } })),
      readPipe(stderr, (text) => {
        this.#ranOutOfMemory ||= text.includes('heap out of memory');
        this.#listener({ type: 'log', record: { level: 'info', logger: 'stderr', text } });
      }),
    ];
    readPipe(reports, (line) => this.#receive(line));
    this.death = this.#watchForDeath();
  }

  /** Sends `order`, and gives each report to `listener` until that returns a result. Throws nothing: death is a result too. */
  async ask<Result>(
    order: Order,
    listener: (report: Report) => Result | undefined,
  ): Promise<Result | { died: Failure }> {
    const answer = new Promise<Result | { died: Failure }>((resolve) => {
      this.#listener = (report) => {
        const result = listener(report);
        if (result !== undefined) resolve(result);
      };
      this.#onDeath = (died) => resolve({ died });
      if (!this.isAlive) this.death.then(this.#onDeath);
    });
    this.send(order);
    try {
      const result = await answer;
      await this.#readRestOfOutput();
      return result;
    } finally {
      this.#listener = printLog;
    }
  }

  send(order: Order): void {
    // If the channel is closed the servant is dead or dying, and `death` tells of that.
    if (this.#child.connected) this.#child.send(order, () => {});
  }

  kill(reason?: Message): void {
    if (reason) this.#cause ??= describeFailure(new BatchError(reason));
    if (this.isAlive && this.#child.pid) killGroup(this.#child.pid);
  }

  /** An idle servant does not keep the program that embeds zbatch from ending. */
  keepProgramAlive(keep: boolean): void {
    keepProgramAlive(this.#child, keep);
  }

  /**
   * Output has pipes of its own, so an answer can be read before what was written ahead of it. All of that is in
   * those pipes by now, and between two immediates the event loop reads every pipe that is ready.
   */
  async #readRestOfOutput(): Promise<void> {
    await setImmediate();
    await setImmediate();
    for (const endLine of this.#endOutputLines) endLine();
  }

  #receive(line: string): void {
    let report: Report;
    try {
      report = JSON.parse(line);
    } catch {
      // The servant was killed in the middle of a report.
      return;
    }
    if (report.type === 'ended') this.hasLeftovers = report.hasLeftovers;
    if (report.type === 'crashed') this.#cause ??= report.failure;
    else this.#listener(report);
  }

  async #watchForDeath(): Promise<Failure> {
    const child = this.#child;
    const closed = new Promise((resolve) => child.once('close', resolve));
    const how = await new Promise<string>((resolve) => {
      child.once('exit', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
      child.on('error', (error) => resolve(`could not start (${error.message})`));
    });
    this.kill();
    this.isAlive = false;
    const timer = setTimeout(() => this.#pipes.map((pipe) => pipe.destroy()), PIPE_PATIENCE_MS);
    await closed;
    clearTimeout(timer);

    const died = servantMessages.died(this.identity.pid, this.#ranOutOfMemory ? 'ran out of memory' : how);
    const failure = this.#cause ?? describeFailure(new BatchError(died));
    this.#onDeath(failure);
    return failure;
  }
}

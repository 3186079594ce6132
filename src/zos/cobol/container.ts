import { delimiter, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type { Logger } from '../../job/context.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { type Ending, loadCobolAddon } from './addon.js';
import { CobolError } from './cobol-error.js';
import { compiler } from './compiler.js';
import { Display } from './display.js';
import { cobolProcess } from './process-state.js';

export interface ProgramSetup {
  readonly name: string;
  readonly path: string;
  readonly amode31: boolean;
  /** Of the storage for all parameters, and where each starts. */
  readonly size: number;
  readonly offsets: readonly number[];
  readonly log: Logger;
}

export interface Program extends ProgramSetup {
  readonly handle: number;
  readonly storage: Buffer;
}

/** Answers a ZBT-SQL block. With no answer, the call is abandoned. */
export type SqlServer = (block: Buffer) => Promise<Buffer | undefined>;

/** One life of the COBOL runtime. A process has at most one open. */
export class Container {
  readonly folders: readonly string[];
  /** The folders, and then those of the runtime's own variable. */
  readonly library: readonly string[];
  readonly #addon = loadCobolAddon();
  readonly #display = new Display();
  readonly #paths = new Set<string>();
  readonly #inheritedPath = process.env[compiler.pathVariable];
  #state: 'idle' | 'busy' | 'closed' | BatchError = 'idle';

  constructor(folders: readonly string[]) {
    if (!isMainThread) throw new BatchError(cobolMessages.notMainThread());
    const inherited = this.#inheritedPath?.split(delimiter).filter(Boolean) ?? [];
    this.folders = folders;
    this.library = [...folders, ...inherited.map((folder) => resolve(folder))];
    process.env[compiler.pathVariable] = compiler.searchPath(this.library);
    const opened = this.#addon.open((bytes, isError) => this.#display.take(bytes, isError));
    if (typeof opened === 'number') return;
    this.close();
    throw new BatchError(cobolMessages.noRuntime(opened.cause || 'its configuration is not valid'));
  }

  load(setup: ProgramSetup): Program {
    const { name, path, amode31, offsets } = setup;
    this.requireIdle(setup);
    if (cobolProcess.stale.has(path)) throw new BatchError(cobolMessages.stale(name));
    const storage = this.#addon.allocate({ size: Math.max(setup.size, 1), amode31 });
    const { fd, line } = cobolProcess.lastWords(formatMessage(cobolMessages.crashed(name, '<cause>')));
    const words = { wordsFd: fd, lastWords: `${line}\n` };
    this.#paths.add(path);
    const handle = this.#addon.load({ path, symbol: compiler.symbolOf(name), amode31, storage, offsets, ...words });
    if (typeof handle === 'number') return { ...setup, handle, storage };
    this.#state = new BatchError(cobolMessages.cannotLoad(name, path, handle.cause.replace(`${path}: `, '')));
    throw this.#state;
  }

  /** To be called before a program's storage is written, since a call under way may be using it. */
  requireIdle({ name }: ProgramSetup): void {
    const state = this.#state;
    if (state === 'idle') return;
    if (state instanceof BatchError) throw state;
    throw new BatchError(state === 'busy' ? cobolMessages.busy(name) : cobolMessages.ended(name));
  }

  /** Gives RETURN-CODE. */
  call(program: Program): number {
    this.#display.log = program.log;
    const outcome = this.#addon.call(program.handle);
    return typeof outcome === 'number' ? outcome : this.#break(program, outcome);
  }

  async callWithSql(program: Program, serve: SqlServer): Promise<number> {
    this.#display.log = program.log;
    this.#state = 'busy';
    let outcome = this.#addon.start(program.handle);
    while (outcome instanceof Uint8Array) {
      const answer = await serve(outcome);
      if (this.#state !== 'busy') this.requireIdle(program);
      outcome = this.#addon.resume(answer);
    }
    this.#state = 'idle';
    return typeof outcome === 'number' ? outcome : this.#break(program, outcome);
  }

  /** Closes the files that programs have left open, and unloads every module. Gives the fault, if there is one. */
  close(): Ending | undefined {
    this.#state = 'closed';
    const closed = this.#addon.close();
    this.#display.flush();
    if (typeof closed !== 'number') this.#display.log?.error(formatMessage(cobolMessages.notClosed(closed.cause)));
    if (this.#inheritedPath === undefined) delete process.env[compiler.pathVariable];
    else process.env[compiler.pathVariable] = this.#inheritedPath;
    if (closed !== 1) for (const path of this.#paths) cobolProcess.stale.add(path);
    return typeof closed === 'number' ? undefined : closed;
  }

  #break({ name }: Program, ending: Ending): never {
    this.#state = new CobolError(name, ending);
    throw this.#state;
  }
}

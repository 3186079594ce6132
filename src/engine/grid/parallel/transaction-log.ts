// The log of a logical transaction is its step's checkpoint. So each entry commits together with what the callback
// before it did to the context and to the step's data source.
import type { Properties } from '../../../job/context.js';
import { parallelMessages } from '../../../messages/catalogue/parallel.js';
import { BatchError } from '../../../messages/errors.js';
import { noCounts } from '../../checkpoint.js';
import { revive, snapshot } from '../../state-codec.js';
import type { StepThread } from '../../step-thread.js';

/** One share of the work, and what the analyzer has been told of the sub-job that has it. */
export interface Share {
  readonly values: Properties;
  readonly round: number;
  /** The number of the last item. */
  readonly analyzed: number;
  /** The last execution whose end it has heard of. */
  readonly reported: number;
}

/** Stored as JSON, so its shape is a stored format. */
export interface LogEntry {
  readonly txId: string;
  readonly shares: readonly Share[];
  /** An `active` one that a restart finds is in doubt. The two after it lack only their `afterCompletion`. */
  readonly phase: 'idle' | 'active' | 'rolling-back' | 'committing' | 'committed';
  readonly returnCode: number;
}

export const isLogEntry = (saved: unknown): saved is LogEntry => saved instanceof Object && 'shares' in saved;

export class TransactionLog {
  entry: LogEntry;
  readonly #thread: StepThread;

  /** `txId` is for a job that has none yet. */
  constructor(thread: StepThread, txId: string) {
    const saved = revive(thread.state.checkpoint.reader) ?? { txId, shares: [], phase: 'idle', returnCode: 0 };
    if (!isLogEntry(saved)) throw new BatchError(parallelMessages.formChanged(thread.step.id, true));
    this.#thread = thread;
    this.entry = saved;
  }

  async write(changes: Partial<LogEntry>): Promise<void> {
    const entry = { ...this.entry, ...changes };
    const nothing = { writer: null, progress: null, records: 0, counts: noCounts(), rejects: [] };
    await this.#thread.state.commitChunk({ ...nothing, reader: snapshot(entry) });
    this.entry = entry;
  }

  writeShare(number: number, changes: Partial<Share>): Promise<void> {
    const shares = this.entry.shares.map((share, index) => (index === number - 1 ? { ...share, ...changes } : share));
    return this.write({ shares });
  }
}

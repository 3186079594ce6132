import type { RawRecord } from '../../job/artifacts.js';
import { Decimal } from '../../records/decimal.js';
import { type Counts, noCounts, type Phase, type Reject } from '../checkpoint.js';
import { errorMessage } from '../failure.js';

/** Where an item came from, in case it has to be rejected. */
export interface Origin {
  readonly recordNumber: number;
  readonly record: RawRecord | undefined;
  readonly item: unknown;
  readonly repeated?: boolean;
}

/** The work since the last commit. A rollback simply drops it. */
export class OpenChunk {
  /** What is to be written. */
  readonly items: unknown[] = [];
  /** Beside `items`, in a step that can skip. */
  readonly origins: Origin[] = [];
  readonly counts: Counts = noCounts();
  readonly rejects: (Reject & Pick<RawRecord, 'form'>)[] = [];
  /** Records consumed, skipped ones included. */
  records = 0;
  inputEnded = false;
  readonly #stepExecutionId: number;

  constructor(stepExecutionId: number) {
    this.#stepExecutionId = stepExecutionId;
  }

  /** One skip, of one record or of a whole write. */
  skip(phase: Phase, origins: readonly Origin[], error: unknown): void {
    if (phase === 'read') this.counts.READ_SKIP_COUNT++;
    if (phase === 'process') this.counts.PROCESS_SKIP_COUNT++;
    if (phase === 'write') {
      this.counts.WRITE_SKIP_COUNT++;
      this.counts.WRITE_SKIPPED_ITEMS += origins.length;
    }
    const shared = { stepExecutionId: this.#stepExecutionId, phase, cause: errorMessage(error) };
    for (const { recordNumber, record, item, repeated } of origins) {
      this.rejects.push({
        ...shared,
        recordNumber,
        position: record?.position ?? null,
        raw: record?.raw ?? itemAsText(item),
        form: record?.form,
        ...(repeated && { repeated }),
        ...(record?.isConsumed && { consumed: true }),
      });
    }
  }
}

/** Stands in for the raw input where the reader gives none. */
export function itemAsText(item: unknown): string | Uint8Array | null {
  if (item === undefined) return null;
  if (typeof item === 'string' || item instanceof Uint8Array) return item;
  if (item instanceof Decimal) return item.toString();
  try {
    return JSON.stringify(item, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  } catch {
    return String(item);
  }
}

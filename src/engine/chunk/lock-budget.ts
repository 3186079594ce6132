// Sizes chunks so that a transaction holds its locks for less than a budget. The writer's and the commit's share of
// that time comes after the chunk is closed, so it can only be predicted, from the chunks before.
import { performance } from 'node:perf_hooks';
import { parseDuration } from '../../job/quantities.js';
import { Settings } from '../../job/settings.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { formatMessage } from '../../messages/message.js';
import { andThen } from '../awaitable.js';
import type { StepThread } from '../step-thread.js';
import type { CheckpointPolicy } from './checkpoint-policy.js';

const LOCK_BUDGET = 'zbatch.lockBudget';

/** The rest of the budget is for the difference between one chunk and the next. */
const AIM = 0.8;
const MAX_GROWTH = 2;
/** Of chunks that one record alone takes over the budget. */
const HOPELESS_RUN = 20;

/** In milliseconds: the step's, or else the job's. A step with no data source holds no locks, and has none. */
export function lockBudgetOf({ step, job, context, storage }: StepThread): number | undefined {
  const settings = new Settings(`step ${step.id}`, { ...job.context.properties, ...context.properties });
  const text = settings.optional(LOCK_BUDGET)?.trim();
  if (text === undefined || text === 'none') return undefined;
  const budgetMs = /^\d{1,9}(\.\d+)? ?(ms)?$/.test(text) ? Number.parseFloat(text) : parseDuration(text);
  if (!(budgetMs > 0)) throw settings.invalid(LOCK_BUDGET, 'a time such as 5ms or 2s, or none');
  return storage.identity === '' ? undefined : budgetMs;
}

/** Learns how many items fit. It starts with one, so that not even the first chunks are a guess. */
export class ChunkSizer {
  size = 1;
  readonly #budgetMs: number;
  #wasOver = false;

  constructor(budgetMs: number) {
    this.#budgetMs = budgetMs;
  }

  learn(items: number, heldMs: number): void {
    const room = (this.#budgetMs * AIM) / heldMs;
    const isOver = heldMs > this.#budgetMs;
    // One slow chunk may be a pause of the machine, and is only half believed. Two are a slower database.
    const factor = isOver && this.#wasOver ? room : Math.max(Math.sqrt(room), 0.7);
    this.#wasOver = isOver;
    // A chunk that something else ended early says nothing against the size.
    if (factor >= 1) this.size = Math.max(this.size, Math.min(items + 1, this.size) * Math.min(factor, MAX_GROWTH));
    else if (items > 0) this.size = Math.max(1, Math.min(items + 1, this.size) * factor);
  }
}

/** Ends a chunk when `policy` does, or sooner. */
export function withinLockBudget(policy: CheckpointPolicy, thread: StepThread, budgetMs: number): CheckpointPolicy {
  const { storage, step, runtime } = thread;
  const sizer = new ChunkSizer(budgetMs);
  const total = { chunks: 0, records: 0, heldMs: 0, longestMs: 0, over: 0 };
  const last = { records: 0, items: 0, at: 0 };
  /** What the writer and the commit have lately taken. */
  let closingMs = 0;
  let hopeless = 0;

  function account(heldMs: number): void {
    const isOver = heldMs > budgetMs;
    total.chunks++;
    total.records += last.records;
    total.heldMs += heldMs;
    total.longestMs = Math.max(total.longestMs, heldMs);
    if (isOver) total.over++;
    if (hopeless < HOPELESS_RUN && !(isOver && last.items <= 1)) hopeless = 0;
    else if (++hopeless === HOPELESS_RUN)
      runtime.logger().warn(formatMessage(workloadMessages.lockBudgetTooSmall(step.id, budgetMs, heldMs)));
  }

  return {
    begin() {
      last.records = last.items = 0;
      return policy.begin();
    },
    isDue(records, now, items) {
      // A processor's statements take locks while the chunk still fills.
      const isLate = storage.hasWork && now - (storage.lockedAt ?? now) + closingMs >= budgetMs * AIM;
      const isSpent = isLate || items + 1 > sizer.size;
      last.records = records;
      last.items = items;
      last.at = now;
      return andThen(policy.isDue(records, now, items), (isDue) => isDue || isSpent);
    },
    outlastsCancel: () => policy.outlastsCancel?.() ?? false,
    end() {
      const now = performance.now();
      const lockedAt = storage.lockedAt ?? now;
      if (last.records > 0) {
        sizer.learn(last.items, now - lockedAt);
        closingMs += (Math.min(now - Math.max(last.at, lockedAt), budgetMs) - closingMs) / 4;
        account(now - lockedAt);
      }
      return policy.end();
    },
    summarise() {
      const { chunks, records, heldMs, longestMs, over } = total;
      if (chunks === 0) return;
      const figures = [budgetMs, chunks, records / chunks, heldMs / chunks, longestMs, over] as const;
      runtime.logger().info(formatMessage(workloadMessages.lockBudgetKept(step.id, ...figures)));
    },
  };
}

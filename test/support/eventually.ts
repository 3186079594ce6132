import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';

/** Shorter than a test's own limit, so that the failure tells what was last seen. */
const PATIENCE_MS = 100_000;
/** The pause grows, since looks at a server take the CPU from the work that they wait for. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [20, 200];

/**
 * For what no event tells of. Looks until `holds` accepts what is seen, and fails at once if a look throws.
 * Without `holds`, `look` makes its own assertions, and is repeated until it does not throw.
 */
export async function eventually<Value>(
  look: () => Value | Promise<Value>,
  holds?: (value: Value) => unknown,
): Promise<Value> {
  const start = performance.now();
  const pause = () => sleep(Math.min(FIRST_PAUSE_MS + (performance.now() - start) / 4, LONGEST_PAUSE_MS));
  for (; ; await pause()) {
    const isLate = performance.now() > start + PATIENCE_MS;
    let value: Value;
    try {
      value = await look();
    } catch (error) {
      if (holds || isLate) throw error;
      continue;
    }
    if (!holds && typeof value === 'boolean')
      throw new TypeError('Wait for a condition with eventually(look, Boolean).');
    if (!holds || holds(value)) return value;
    if (isLate) throw new Error(`What was awaited did not happen. The last look gave ${inspect(value, { depth: 4 })}`);
  }
}

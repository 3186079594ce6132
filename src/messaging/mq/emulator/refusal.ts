/** Ends a verb with an MQI reason code. */
export class Refusal extends Error {
  readonly reason: number;

  constructor(reason: number) {
    super(`reason ${reason}`);
    this.reason = reason;
  }
}

export function demand(holds: unknown, reason: number): asserts holds {
  if (!holds) throw new Refusal(reason);
}

/** Runs `action`, and turns whatever it throws into `reason`. */
export function orRefuse<Result>(reason: number, action: () => Result): Result {
  try {
    return action();
  } catch {
    throw new Refusal(reason);
  }
}

export const hasAny = (options: number, flags: number) => (options & flags) !== 0;
export const hasAll = (options: number, flags: number) => (options & flags) === flags;

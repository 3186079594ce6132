// A browser's clock may be wrong, and a job must not look late or hung because of it.

/** The Date header has whole seconds, and takes a while to arrive. */
const TOLERANCE_MS = 5000;

let aheadMs = 0;

export const serverNow = () => Date.now() + aheadMs;

export function setClockBy(reply: Response): void {
  const difference = Date.parse(reply.headers.get('Date') ?? '') - Date.now();
  if (Math.abs(difference - aheadMs) > TOLERANCE_MS) aheadMs = Math.abs(difference) > TOLERANCE_MS ? difference : 0;
}

import { useState } from 'preact/hooks';
import { type ApiError, asApiError } from './request.js';

export interface Attempt {
  readonly isBusy: boolean;
  readonly error: ApiError | undefined;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** The state of a form that sends something. A second press while the first is on its way does nothing. */
export function useAttempt(): Attempt {
  const [flight] = useState({ isUnderWay: false });
  const [state, setState] = useState<{ isBusy: boolean; error?: ApiError }>({ isBusy: false });
  async function run(work: () => Promise<unknown>) {
    if (flight.isUnderWay) return;
    flight.isUnderWay = true;
    setState({ isBusy: true });
    const error = await work().then(() => undefined, asApiError);
    flight.isUnderWay = false;
    setState({ isBusy: false, error });
  }
  return { isBusy: state.isBusy, error: state.error, run };
}

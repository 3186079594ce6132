import type { Awaitable } from '../artifacts.js';
import { type Subscriber, type SubscriberContext, type SubscriberOptions, subscribe } from '../events.js';
import { JOB_STATES, type JobState } from './job-states.js';

export const JobStatusConstants = Object.fromEntries(
  Object.entries(JOB_STATES).map(([state, code]) => [state.toUpperCase(), code]),
) as { readonly [State in JobState as Uppercase<State>]: (typeof JOB_STATES)[State] };

export interface LifeCycleListener {
  /** `state` is one of `JobStatusConstants`. */
  stateChanged(jobId: string, state: number, context: SubscriberContext): Awaitable<unknown>;
}

/** Compute Grid's LifeCycle SPI, as one of an application's `subscribers`. */
export function lifeCycle(listener: LifeCycleListener, options?: SubscriberOptions): Subscriber {
  return subscribe(
    'instance/stateChanged',
    ({ body }, context) => listener.stateChanged(body.jobId, body.stateCode, context),
    options,
  );
}

import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import { WAIT_FOR_FILE } from '../../job/alerts.js';
import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { dueTermOf, nearTime } from '../../job/due-time.js';
import { Settings } from '../../job/settings.js';
import { waitMessages } from '../../messages/catalogue/late-work.js';
import { FileError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { Arrival } from './arrival.js';

const PROPERTIES = ['path', 'marker', 'quietPeriod', 'allowEmpty', 'timeout', 'lateAfter', 'pollInterval'];
const DEFAULT_QUIET_MS = 10_000;
const DEFAULT_TIMEOUT = { afterMs: 12 * 3_600_000 };
const DEFAULT_POLL_MS = 250;

/** Waits until a file has arrived whole. */
export function waitForFile(context: ArtifactContext): Batchlet {
  const { job, log, signal } = context;
  // In xJCL a step's own properties stand among those of its class.
  const own = Object.entries(context.properties).filter(
    ([name]) => !context.grid || !/^(com\.ibm|zbatch)\./.test(name),
  );
  const settings = new Settings(WAIT_FOR_FILE, Object.fromEntries(own)).allowOnly(PROPERTIES);
  const path = context.dataPath(settings.required('path'));
  const markerName = settings.optional('marker');
  const marker = markerName && context.dataPath(markerName);
  if (marker === path) throw settings.invalid('marker', 'another file than "path"');
  const quietMs = settings.duration('quietPeriod', '0s') ?? (marker ? 0 : DEFAULT_QUIET_MS);
  const allowsEmpty = settings.boolean('allowEmpty') ?? marker !== undefined;
  const pollMs = settings.duration('pollInterval', '10ms') ?? DEFAULT_POLL_MS;
  const timeout = dueTermOf(settings, 'timeout') ?? DEFAULT_TIMEOUT;
  const lateAfter = dueTermOf(settings, 'lateAfter');

  let hasFailedToAlert = false;
  /** A repository that is away is no reason to give up the wait. */
  async function alert(message: Message): Promise<boolean> {
    try {
      await context.alertLateFile?.(message);
      log.warn(formatMessage(message));
      return true;
    } catch (error) {
      if (!hasFailedToAlert) log.warn(formatMessage(waitMessages.alertNotSaved(errorMessage(error))));
      hasFailedToAlert = true;
      return false;
    }
  }

  return {
    async process() {
      const arrival = new Arrival({ path, marker, quietMs, allowsEmpty });
      const began = Date.now();
      const until = nearTime(timeout, began);
      let lateAt = lateAfter ? nearTime(lateAfter, began) : Infinity;
      const told = new Set<string>();
      const lookedAt = new Map<number, number>();
      while (!signal.aborted) {
        const now = Date.now();
        const sight = await arrival.look();
        if ('bytes' in sight) return void log.info(formatMessage(waitMessages.arrived(path, sight.bytes)));
        const { state, isSettling } = sight;
        if (!told.has(state)) log.info(formatMessage(waitMessages.waiting(path, until, state)));
        told.add(state);

        // A file that came in time is given its quiet period, from the first look after that time, however late it was.
        for (const time of [lateAt, until]) if (now >= time && !lookedAt.has(time)) lookedAt.set(time, Date.now());
        const isPast = (time: number) =>
          now >= (isSettling ? (lookedAt.get(time) ?? Infinity) + quietMs + 2 * pollMs : time);
        if (isPast(lateAt) && (await alert(waitMessages.late(job.jobName, job.instanceId, path, lateAt, state))))
          lateAt = Infinity;
        if (isPast(until)) {
          context.step.exitStatus = 'TIMED_OUT';
          throw new FileError(waitMessages.timedOut(path, until, state));
        }
        const coming = [lateAt, until].filter((time) => time > now).map((time) => time - now);
        await pause(Math.min(pollMs, ...coming, 2 ** 31 - 1), signal);
      }
      return undefined;
    },
  };
}

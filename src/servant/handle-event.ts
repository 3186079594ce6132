import { mkdirSync } from 'node:fs';
import { describeFailure, type Failure } from '../engine/failure.js';
import type { BatchEvent } from '../job/events.js';
import { serverLogger as log, report } from './controller-link.js';
import { loadApplication } from './load-application.js';
import type { EventOrder } from './protocol.js';

export async function handleEvent(order: EventOrder, flushOutput: () => void): Promise<void> {
  const { appFolder, workFolder, event, systemProperties, attempt } = order;
  mkdirSync(workFolder, { recursive: true });
  process.chdir(workFolder);
  const subscriber = (await loadApplication(appFolder)).subscribers?.[order.subscriber];
  if (!subscriber) throw new Error(`The application no longer has the subscriber "${order.subscriber}".`);

  report({ type: 'handling' });
  let failure: Failure | undefined;
  try {
    await subscriber.handle({ ...event, time: new Date(event.time) } as BatchEvent, { log, systemProperties, attempt });
  } catch (error) {
    failure = describeFailure(error);
  }
  flushOutput();
  report({ type: 'handled', failure });
}

// Named places where a test can have the process killed or frozen: ZBATCH_FAULT=POINT[:COUNT[:VICTIM]].
import { engineMessages } from '../messages/catalogue/engine.js';
import { InvalidInputError } from '../messages/errors.js';

export const FAULT_POINTS = [
  'step-started',
  'claimed',
  'opened',
  'before-flush',
  'after-flush',
  'before-commit',
  'after-commit',
  'before-copy',
  'after-copy',
  'closed',
  'finished',
  'step-ended',
  'job-ended',
] as const;

type FaultPoint = (typeof FAULT_POINTS)[number];

const actions: Record<string, () => void> = {
  servant: () => process.kill(process.pid, 'SIGKILL'),
  controller: () => process.kill(process.ppid, 'SIGKILL'),
  both: () => {
    process.kill(process.ppid, 'SIGKILL');
    process.kill(process.pid, 'SIGKILL');
  },
  freeze: () => process.kill(process.pid, 'SIGSTOP'),
};

let armed: { point: string; remaining: number; act: () => void } | undefined;

/** Only a servant arms them, since its parent is known to be a controller. */
export function armFaultPoint(setting: string): void {
  const [point = '', count = '1', victim = 'servant'] = setting.split(':');
  const act = actions[victim];
  if (!act || !/^[1-9]\d*$/.test(count) || !FAULT_POINTS.some((known) => known === point)) {
    throw new InvalidInputError(engineMessages.invalidFaultPoint(setting, FAULT_POINTS));
  }
  armed = { point, remaining: Number(count), act };
}

export function faultPoint(point: FaultPoint): void {
  if (armed?.point === point && --armed.remaining === 0) armed.act();
}

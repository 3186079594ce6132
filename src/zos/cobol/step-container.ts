import type { StepContext } from '../../job/context.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError } from '../../messages/errors.js';
import { Container } from './container.js';

const containers = new WeakMap<StepContext, Promise<Container>>();
let holder: StepContext | undefined;
let released: Promise<void> = Promise.resolve();

/** The step's container, which closes when the step ends. Steps that share a process, as in tests, take turns. */
export function containerOf(step: StepContext, folders: readonly string[]): Promise<Container> {
  const container = containers.get(step) ?? open(step, folders);
  containers.set(step, container);
  return container;
}

async function open(step: StepContext, folders: readonly string[]): Promise<Container> {
  const { stepExecutionId, stepName, partition } = step;
  if (partition && holder?.stepExecutionId === stepExecutionId && holder.stepName === stepName && !holder.partition)
    throw new BatchError(cobolMessages.heldByParent(stepName));

  const turn = released;
  let container: Container | undefined;
  released = new Promise((release) => {
    step.onEnd(async () => {
      await turn;
      holder = undefined;
      release();
      container?.close();
    });
  });
  await turn;
  holder = step;
  container = new Container(folders);
  return container;
}

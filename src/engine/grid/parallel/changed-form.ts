import { MANAGER } from '../../../job/grid/parallel-names.js';
import { parallelMessages } from '../../../messages/catalogue/parallel.js';
import { BatchError } from '../../../messages/errors.js';
import { type Runtime, TOP_LEVEL } from '../../runtime.js';
import { isLogEntry } from './transaction-log.js';

/** A restart reads the job file again. A step's checkpoint means nothing to sub-jobs, nor theirs to a step. */
export async function refuseChangedForm({ definition, threads }: Runtime): Promise<void> {
  const historyOf = (stepName: string) => threads.find({ stepName, partition: TOP_LEVEL });
  const steps = definition.model.elements.filter((element) => element.kind === 'step');
  const managed = steps.filter(({ grid }) => grid?.parallel);
  for (const stepName of managed.flatMap(({ grid }) => grid?.parallel?.replaces ?? [])) {
    if (await historyOf(stepName)) throw new BatchError(parallelMessages.formChanged(stepName, true));
  }
  for (const stepName of new Set([MANAGER, ...steps.map(({ id }) => id)])) {
    if (managed.some(({ id }) => id === stepName)) continue;
    const history = await historyOf(stepName);
    if (isLogEntry(history?.checkpoint?.reader)) throw new BatchError(parallelMessages.formChanged(stepName, false));
  }
}

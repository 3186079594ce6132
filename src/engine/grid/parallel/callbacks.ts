// Makes the application's classes for a top job, and checks what they return.
import { inspect } from 'node:util';
import type { Properties } from '../../../job/context.js';
import type { ParallelWork } from '../../../job/grid/model.js';
import {
  type Parameterizer,
  RestartDirective,
  type RestartInstructions,
  type SubJobAnalyzer,
  type SubJobParameters,
  type Synchronization,
} from '../../../job/grid/parallel.js';
import { BUILT_IN_PARAMETERIZER, MAX_SUB_JOBS, PARALLEL_PROPERTIES, SPIS } from '../../../job/grid/parallel-names.js';
import { literal } from '../../../job/substitution.js';
import { parallelMessages } from '../../../messages/catalogue/parallel.js';
import { BatchError, InvalidInputError } from '../../../messages/errors.js';
import type { GridContext } from '../grid-context.js';
import type { SubJobStatus } from './sub-jobs.js';

export interface Callbacks {
  readonly parameterizer: Parameterizer;
  readonly isBuiltIn: boolean;
  readonly synchronization: Synchronization;
  readonly analyzer: SubJobAnalyzer;
}

export async function createCallbacks(context: GridContext, { form }: ParallelWork): Promise<Callbacks> {
  const { step, context: stepContext } = context.thread;
  const { properties } = stepContext;
  const classOf = ({ property, name }: { property: string; name: string }) =>
    properties[property]?.trim() || (form === 'saved' && context.has(name) ? name : undefined);
  const make = async <Spi extends object>(className: string, method?: keyof Spi & string) => {
    const ref = { ref: literal(className), properties: step.properties, location: step.location };
    return (await context.make<Spi>(ref, method)).artifact;
  };

  const parameterizer = classOf(SPIS.parameterizer) ?? (properties[PARALLEL_PROPERTIES.jobs] && BUILT_IN_PARAMETERIZER);
  if (!parameterizer) throw new InvalidInputError(parallelMessages.noParameterizer(SPIS.parameterizer.name));
  const [synchronization, analyzer] = [classOf(SPIS.synchronization), classOf(SPIS.analyzer)];
  return {
    parameterizer: await make<Parameterizer>(parameterizer, 'parameterize'),
    isBuiltIn: parameterizer === BUILT_IN_PARAMETERIZER,
    synchronization: synchronization ? await make<Synchronization>(synchronization) : {},
    analyzer: analyzer ? await make<SubJobAnalyzer>(analyzer) : {},
  };
}

const shown = (value: unknown) => inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 80 });

/** The values of each sub-job. */
export function valuesFrom(answer: SubJobParameters | undefined): Properties[] {
  const refuse = (fault: string) => new BatchError(parallelMessages.badParameters(fault));
  const count = answer?.subJobCount;
  if (count === undefined || !Number.isInteger(count) || count < 0 || count > MAX_SUB_JOBS)
    throw refuse(`subJobCount is ${shown(count)}, and must be a whole number from 0 to ${MAX_SUB_JOBS}`);
  const lists: unknown = answer?.subJobProperties ?? Array(count).fill({});
  if (!Array.isArray(lists) || lists.length !== count)
    throw refuse(`subJobProperties must be a list of ${count}, one for each sub-job`);

  return Array.from(lists, (list: unknown, index) => {
    if (Object.prototype.toString.call(list) !== '[object Object]')
      throw refuse(`the properties of sub-job ${index + 1} are ${shown(list)}, and must be a plain object`);
    const entries = Object.entries(list as object).map(([name, value]) => {
      if (['string', 'boolean'].includes(typeof value) || Number.isFinite(value)) return [name, String(value)];
      throw refuse(`"${name}" of sub-job ${index + 1} is ${shown(value)}, and must be a string`);
    });
    return Object.fromEntries(entries);
  });
}

/** The sub-jobs whose work a restart is to do from its start. */
export function chosenBy(answer: unknown, subJobs: readonly SubJobStatus[]): readonly SubJobStatus[] {
  const refuse = (fault: string) => new BatchError(parallelMessages.badInstructions(fault));
  const instructions = (answer ?? { directive: 'RESTARTABLE' }) as RestartInstructions;
  if (!Object.hasOwn(RestartDirective, instructions.directive))
    throw refuse(`its directive is ${shown(instructions.directive)}, and must be RESTARTABLE, ALL or LIST`);
  if (instructions.directive !== 'LIST') return instructions.directive === 'ALL' ? subJobs : [];

  const { subJobIds } = instructions;
  if (!Array.isArray(subJobIds)) throw refuse('the directive LIST needs subJobIds, a list of job ids');
  for (const listed of subJobIds) {
    if (!subJobs.some(({ jobId }) => jobId === listed)) throw refuse(`${shown(listed)} is not one of its sub-jobs`);
  }
  return subJobs.filter(({ jobId, end }) => end?.state === 'ended' && subJobIds.includes(jobId));
}

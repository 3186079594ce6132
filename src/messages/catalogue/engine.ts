import { message } from '../message.js';

const forExecution = (instanceId: number, executionId: number) =>
  `for job instance ${instanceId} and job execution ${executionId}.`;

/** `what` is `Job payroll` or `Step load`. */
const started = (what: string, instanceId: number, executionId: number) =>
  `${what} started ${forExecution(instanceId, executionId)}`;

const ended =
  (verb: string) => (what: string, batchStatus: string, exitStatus: string, instanceId: number, executionId: number) =>
    `${what} ${verb} with batch status ${batchStatus} and exit status ${exitStatus} ${forExecution(instanceId, executionId)}`;

/** The lines of Liberty's job log. */
export const lifecycleMessages = {
  jobStarted: message('CWWKY0009I', started),
  jobEnded: message('CWWKY0010I', ended('ended')),
  jobFailed: message('CWWKY0011W', ended('failed')),
  partitionStarted: message('CWWKY0012I', started),
  partitionEnded: message('CWWKY0013I', ended('ended')),
  partitionFailed: message('CWWKY0014W', ended('failed')),
  flowStarted: message('CWWKY0015I', started),
  flowEnded: message('CWWKY0016I', ended('ended')),
  flowFailed: message('CWWKY0017W', ended('failed')),
  stepStarted: message('CWWKY0018I', started),
  stepFailed: message('CWWKY0019W', ended('failed')),
  stepEnded: message('CWWKY0020I', ended('ended')),
  chunkRetried: message(
    'CWWKY0025W',
    (step: string, cause: string) => `The chunk of step ${step} is rolled back and retried after: ${cause}`,
  ),
  stepException: message(
    'CWWKY0030I',
    (step: string, error: string) => `An exception occurred in step ${step}. ${error}`,
  ),
  jobException: message('CWWKY0033I', (job: string, error: string) => `An exception occurred in job ${job}. ${error}`),
};

export const engineMessages = {
  noStepContext: message(
    'ZBT3001E',
    () => 'A job listener or decider runs outside any step, so it has no context.step.',
  ),
  cannotSave: message(
    'ZBT3002E',
    (what: string) =>
      `A checkpoint, persistent user data or collector data holds ${what}, which cannot be saved. Keep to JSON values, Decimal, bigint, Date, bytes, Map and Set.`,
  ),
  unknownSavedType: message(
    'ZBT3003E',
    (type: string) => `Saved state holds a value of type "${type}". A newer zbatch wrote it: restart with that one.`,
  ),
  unknownArtifact: message(
    'ZBT3004E',
    (where: string, ref: string, suggestion: string) =>
      `${where}No artifact is called "${ref}".${suggestion} Add it to "artifacts" in the application's index.`,
  ),
  missingMethod: message(
    'ZBT3005E',
    (where: string, ref: string, method: string) =>
      `${where}The factory of artifact "${ref}" must return an object with a method ${method}().`,
  ),
  unknownTarget: message(
    'ZBT3006E',
    (from: string, target: string, suggestion: string) =>
      `${from} leads to "${target}", but no element of that id is beside it in the same job or flow.${suggestion}`,
  ),
  loop: message(
    'ZBT3007E',
    (id: string) => `"${id}" was reached a second time. A job may not loop: correct its transitions.`,
  ),
  startLimit: message(
    'ZBT3008E',
    (step: string, limit: number) =>
      `Step ${step} has been started ${limit} times, which is its start-limit. Raise the limit, or run a new instance.`,
  ),
  otherDataSource: message(
    'ZBT3009E',
    (step: string, recorded: string, given: string) =>
      `Step ${step} began with data source ${recorded || '(none)'} and keeps its checkpoint there, so it cannot resume with ${given || '(none)'}. Restart with the same one, or run a new instance.`,
  ),
  undefinedItem: message(
    'ZBT3010E',
    (method: string, nullMeans: string) =>
      `${method}() gave undefined, which usually means a forgotten "return". Return an item, or null to ${nullMeans}.`,
  ),
  noAlgorithm: message(
    'ZBT3011E',
    (step: string) => `Step ${step} has checkpoint-policy="custom" but no <checkpoint-algorithm>. Add one.`,
  ),
  deciderResult: message(
    'ZBT3012E',
    (id: string, result: string) => `The decider of "${id}" gave ${result}. It must return an exit status as a string.`,
  ),
  invalidPlan: message(
    'ZBT3013E',
    (step: string, fault: string) => `The partition plan of step ${step} is not valid: ${fault}.`,
  ),
  partitionFailed: message(
    'ZBT3014E',
    (step: string, partition: number, cause: string) => `Partition ${partition} of step ${step} failed: ${cause}`,
  ),
  partitionFailedToo: message(
    'ZBT3029W',
    (step: string, partition: number, cause: string) => `Partition ${partition} of step ${step} failed too: ${cause}`,
  ),
  failedByTransition: message(
    'ZBT3015E',
    (id: string, exitStatus: string) => `"${id}" ended with exit status ${exitStatus}, which a <fail> element matches.`,
  ),
  passedOver: message(
    'ZBT3016I',
    (step: string, exitStatus: string) =>
      `Step ${step} completed earlier with exit status ${exitStatus}, and is passed over.`,
  ),
  resuming: message('ZBT3017I', (step: string, records: number) => `Step ${step} resumes after record ${records}.`),
  laterError: message('ZBT3018W', (error: string) => `Another error followed while cleaning up: ${error}`),
  skipped: message(
    'ZBT3019W',
    (step: string, count: number) => `Step ${step} skipped ${count} record(s). "zbatch rejects" lists them.`,
  ),
  limitReached: message(
    'ZBT3020W',
    (limit: string, count: number) => `The ${limit} of ${count} is used up, so the next error is not covered by it.`,
  ),
  notSkippable: message(
    'ZBT3021W',
    () => 'The error is listed as skippable, but no record is to blame for it. Skipping would lose good records.',
  ),
  callRetried: message('ZBT3022W', (phase: string, cause: string) => `The ${phase} is retried after: ${cause}`),
  suspended: message('ZBT3023I', (step: string) => `Step ${step} is suspended at a checkpoint.`),
  resumed: message('ZBT3024I', (step: string) => `Step ${step} is resumed.`),
  cannotRewind: message(
    'ZBT3026E',
    (step: string) =>
      `Step ${step} cannot redo its chunk: the reader has no open() to take it back to the checkpoint, so the chunk's records would be lost. Give it open() and checkpointInfo().`,
  ),
  noReaderCheckpoint: message(
    'ZBT3027W',
    (step: string, records: number) =>
      `The reader of step ${step} saved no checkpoint. Unless it keeps its place in another way, ${records} committed record(s) are now read again. Give it checkpointInfo() and open(checkpoint).`,
  ),
  partitioningChanged: message(
    'ZBT3028E',
    (step: string, wasPartitioned: boolean) =>
      `Step ${step} began ${wasPartitioned ? 'with' : 'without'} partitions and must resume so, or it would repeat its committed work. Put the earlier definition back to restart it.`,
  ),
  oneOutputForTwo: message(
    'ZBT3040E',
    (step: string, first: number, second: number, path: string) =>
      `Partitions ${first} and ${second} of step ${step} would both write ${path}, and one would replace the other's records. Give each its own value for the path's #{partitionPlan[…]}, or leave that out to have their output merged.`,
  ),
  onePathForTwo: message(
    'ZBT3041W',
    (step: string, first: number, second: number, path: string) =>
      `The plan of step ${step} gives the writers of partitions ${first} and ${second} one path, ${path}. If that is a file, one may replace the other's records.`,
  ),
  misspeltMethod: message(
    'ZBT3042W',
    (place: string, ref: string, name: string, meant: string) =>
      `${place}Artifact "${ref}" has a method ${name}(), which zbatch never calls. Did you mean ${meant}()?`,
  ),
  classAsFactory: message(
    'ZBT3043E',
    (place: string, ref: string) =>
      `${place}Artifact "${ref}" is a class, but must be a function that makes one: (context) => new YourClass(context).`,
  ),
  noReasonGiven: message(
    'ZBT3044E',
    (value: string) =>
      `The application threw ${value}, or rejected a promise with it. Throw an Error, to see where and why.`,
  ),
  planChanged: message(
    'ZBT3045W',
    (step: string, stored: number, proposed: number) =>
      `The plan of step ${step} is not the one that it began with${stored === proposed ? '' : `: it has ${proposed} partitions, and the earlier ${stored} stand`}. They resume at their old checkpoints with the new properties, which loses or repeats records if these divide the input anew. A mapper keeps the old plan by returning the one that mapPartitions() is given.`,
  ),
  invalidFaultPoint: message(
    'ZBT3025E',
    (setting: string, points: readonly string[]) =>
      `ZBATCH_FAULT is "${setting}", but must be POINT[:COUNT[:servant|controller|both|freeze]]. The points are: ${points.join(', ')}.`,
  ),
};

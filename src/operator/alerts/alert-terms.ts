// Reads the job-level properties that say when a job is late or hung.
import { WAIT_FOR_FILE } from '../../job/alerts.js';
import { dueTermOf } from '../../job/due-time.js';
import { allElements, type Job, type Step } from '../../job/model.js';
import type { Settings } from '../../job/settings.js';
import { alertMessages } from '../../messages/catalogue/late-work.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { type AlertTerms, DUE_TERMS } from '../../repository/scheduler/job-terms.js';
import type { LoadedJob } from '../launcher.js';

const NO_CHECKPOINT = 'zbatch.noCheckpointFor';
const EXCEPT = 'zbatch.noCheckpointExcept';

export const ALERT_TERMS = ['startBy', 'noCheckpointFor', 'noCheckpointExcept'];

export function alertTermsOf({ model, source }: LoadedJob, settings: Settings): AlertTerms {
  const startBy = dueTermOf(settings, 'zbatch.startBy');
  const fixed = DUE_TERMS.filter((term) => isFixed(`zbatch.${term}`, model, source.jobXml ?? ''));
  return {
    // A sub-job starts when its top job lets it.
    startBy: source.subJob ? undefined : startBy,
    noCheckpoint: noCheckpointOf(model, settings),
    fixed: fixed.length > 0 ? fixed : undefined,
  };
}

/** xJCL's model shows a variable that was left at its default as plain text, so its tag is looked at too. */
function isFixed(name: string, { properties }: Job, jobXml: string): boolean {
  const value = properties.findLast((property) => property.name === name)?.value;
  if (value === undefined || value.includes('#{')) return false;
  return !jobXml.split('<').some((tag) => tag.includes(name) && tag.includes('${'));
}

const onlyWaits = ({ batchlet, grid }: Step) =>
  grid?.parallel !== undefined || (batchlet ?? grid?.artifact)?.ref === WAIT_FOR_FILE;

function noCheckpointOf(model: Job, settings: Settings): AlertTerms['noCheckpoint'] {
  const steps = [...allElements(model.elements)].filter((element) => element.kind === 'step');
  const names = steps.map(({ id }) => id);
  const listed = settings.list(EXCEPT) ?? [];
  const unknown = listed.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InvalidInputError(alertMessages.noSuchStep(EXCEPT, unknown, didYouMean(unknown, names)));
  const afterMs = settings.duration(NO_CHECKPOINT, '1s');
  if (afterMs === undefined) return undefined;
  const except = [...listed, ...steps.filter(onlyWaits).map(({ id }) => id)];
  return { afterMs, span: settings.required(NO_CHECKPOINT).trim(), except };
}

import { message } from '../message.js';

const OTHER_NAME = 'or restart the job with another data set name';

export const dataSetMessages = {
  notBuilt: message(
    'ZBT9901E',
    () => 'The addon for data sets is not built. Install a C compiler and make, and run: npm rebuild zbatch',
  ),
  badName: message(
    'ZBT9902E',
    (text: string, cause: string) =>
      `${text} is not a data set name: ${cause}. Write //'HLQ.NAME', //'HLQ.NAME(MEMBER)', //'HLQ.NAME(+1)' or DD:NAME.`,
  ),
  missing: message('ZBT9903E', (name: string) => `${name} does not exist. Check the name, or create it.`),
  noDd: message(
    'ZBT9904E',
    (name: string, variable: string) =>
      `${name} is not allocated in the process that runs the job, or its data set does not exist. Add the DD statement; on Linux, set ${variable}.`,
  ),
  inUse: message('ZBT9905E', (name: string) => `${name} is in use by another job. Try again when that has ended.`),
  refused: message('ZBT9906E', (name: string, call: string, cause: string) => `${call} failed for ${name}: ${cause}.`),
  wrongKind: message('ZBT9907E', (name: string, is: string, advice: string) => `${name} is ${is}. ${advice}.`),
  attributesDiffer: message(
    'ZBT9908E',
    (name: string, actual: string, declared: string) =>
      `${name} has ${actual}, but the job says ${declared}. Correct that or leave it out.`,
  ),
  exists: message(
    'ZBT9909E',
    (name: string) =>
      `${name} was to be new, but it exists and this step did not write it. Rename or delete it, ${OTHER_NAME}.`,
  ),
  overlong: message(
    'ZBT9910E',
    (name: string, length: number, longest: number) =>
      `A record for ${name} has ${length} bytes, but the data set takes from 1 to ${longest}.`,
  ),
  lineEndInRecord: message(
    'ZBT9911E',
    (name: string, record: number) =>
      `Record ${record} of ${name} holds a line end, so it is not a line of text. Read it with recordReader, or set encoding.`,
  ),
  appendDisturbed: message(
    'ZBT9912E',
    (name: string, before: number, cause: string) =>
      `An earlier execution began to append to ${name} after record ${before}, but ${cause}. Put it back to its first ${before} records, ${OTHER_NAME}.`,
  ),
  noGeneration: message(
    'ZBT9913E',
    (name: string) =>
      `${name} does not exist: the group is not defined, or had no such generation when this job instance first used it.`,
  ),
  resolved: message('ZBT9914I', (name: string, absolute: string) => `${name} is ${absolute} for this job instance.`),
  copied: message(
    'ZBT9915I',
    (name: string, records: number, earlier: number) =>
      `${records} records were written to ${name}${earlier > 0 ? `, after the ${earlier} that an earlier execution wrote` : ''}.`,
  ),
  alreadyCopied: message(
    'ZBT9916E',
    (name: string) =>
      `An earlier execution completed ${name}, but the step now has more records for it. Put the input back as it was.`,
  ),
  shapeChanged: message(
    'ZBT9917E',
    (name: string, now: string, then: string) =>
      `${name} takes ${now}, but the records that wait for it were written as ${then}. Give it its earlier attributes.`,
  ),
  notHere: message(
    'ZBT9918E',
    (name: string) => `${name} is a data set, and a file is needed here. The built-in readers and writers take both.`,
  ),
  notGranted: message(
    'ZBT9919E',
    (name: string, application: string, granted: readonly string[]) =>
      `${name} comes from the request, and is not among the data sets that server.xml grants application ${application}: ${granted.join(', ') || 'none'}.`,
  ),
  noInstance: message('ZBT9920E', (name: string) => `${name} can be used only in a job. In a test, use runJob.`),
  badKey: message(
    'ZBT9921E',
    (name: string, length: number, keyLength: number) =>
      `A key for ${name} has ${length} bytes, but its keys have ${keyLength}.`,
  ),
  otherColumns: message(
    'ZBT9922E',
    (name: string) => `The first record of ${name} is not the header of the rows to append. Mend it, ${OTHER_NAME}.`,
  ),
  onlyEmulated: message('ZBT9923E', (what: string, instead: string) => `${what} is for Linux. On z/OS use ${instead}.`),
  leftBehind: message(
    'ZBT9927W',
    (first: string, before: number, now: string) =>
      `An earlier execution began to add records to ${first}, after its first ${before}. All of them now go to ${now}, so remove those that reached ${first}.`,
  ),
  taken: message('ZBT9924E', (name: string) => `${name} exists already.`),
  doctor: message(
    'ZBT9925W',
    () => 'Let this user allocate data sets under its own prefix, or try one of your own with: zbatch dataset get NAME',
  ),
  unordered: message('ZBT9926E', (file: string, key: string) => `${file} has two records with the key X'${key}'.`),
};

// Mistakes in an artifact that the compiler does not see, since applications are loaded without it.
import { distance } from 'fastest-levenshtein';
import { CHUNK_EVENTS } from './chunk/listener-hooks.js';

/** Short names such as `open` are left out: too many honest names are one letter from them. */
const METHODS = [
  ...CHUNK_EVENTS,
  ...['readItem', 'processItem', 'writeItems', 'process', 'checkpointInfo', 'lastRecord', 'progress', 'joinPartitions'],
  ...['beforeJob', 'afterJob', 'beforeStep', 'afterStep'],
  ...['checkpointTimeout', 'beginCheckpoint', 'isReadyToCheckpoint', 'endCheckpoint'],
  ...['mapPartitions', 'collectPartitionData', 'analyzeCollectorData', 'analyzeStatus'],
  ...['beginPartitionedStep', 'rollbackPartitionedStep'],
  ...['beforePartitionedStepCompletion', 'afterPartitionedStepCompletion'],
];

function* methodNames(artifact: object): Generator<string> {
  for (let level = artifact; level && level !== Object.prototype; level = Object.getPrototypeOf(level)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (typeof value === 'function') yield name;
    }
  }
}

/** Most methods are optional, so one that is misspelt would just never be called. */
export function misspeltMethods(artifact: object): { readonly name: string; readonly meant: string }[] {
  const missing = METHODS.filter((method) => !(method in artifact));
  return [...methodNames(artifact)].flatMap((name) => {
    if (METHODS.includes(name)) return [];
    const meant = missing.find((method) => distance(method.toLowerCase(), name.toLowerCase()) <= 1);
    return meant ? [{ name, meant }] : [];
  });
}

export const isClass = (factory: object): boolean => /^class[\s{]/.test(Function.prototype.toString.call(factory));

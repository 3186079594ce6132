import { delimiter } from 'node:path';
import { isPromise } from '../../engine/awaitable.js';
import type { ItemProcessor } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { type Item, membersOf } from '../../records/copybook/model.js';
import { parameterPlan } from '../../records/program/parameter-layout.js';
import { readProgram } from '../../records/program/read-program.js';
import { codeTest } from '../command/code-test.js';
import { loadProgram, type Result } from './load-program.js';
import { cobolSettings } from './settings.js';

const PROPERTIES = ['source', 'copyPath', 'input', 'output', 'filterCodes', 'rejectCodes', 'sql'];

const plainName = (name: string) => name.toUpperCase().replace(/[-_ ]/g, '');

/** Lets a column `account_id` or a header `Account ID` fill ACCOUNT-ID. */
function respeller(record: Item): (item: unknown) => unknown {
  const keys = new Set(membersOf(record).map(({ key }) => key as string));
  const byPlainName = new Map(Array.from(keys, (key) => [plainName(key), key]));
  if (record.type || byPlainName.size < keys.size) return (item) => item;
  return (item) => {
    if (typeof item !== 'object' || item === null || Object.keys(item).every((key) => keys.has(key))) return item;
    const fields: Record<string, unknown> = Object.create(null);
    for (const [key, value] of Object.entries(item)) {
      const field = byPlainName.get(plainName(key)) ?? key;
      fields[field in fields || field in item ? key : field] = value;
    }
    return fields;
  };
}

export async function createProcessor(context: ArtifactContext): Promise<ItemProcessor> {
  const { settings, options } = cobolSettings('cobolProcessor', context, PROPERTIES);
  const copyPath = settings.optional('copyPath')?.split(delimiter);
  const face = readProgram(context.resourcePath(settings.required('source')), {
    program: settings.optional('program'),
    copyPath: copyPath?.map((folder) => context.resourcePath(folder)),
  });
  const records = parameterPlan(face).root.areas.flat();
  const names = records.map(({ key }) => key as string);
  const input = settings.choice('input', names) ?? names[0];
  const output = settings.choice('output', names) ?? names.at(-1);
  if (input === undefined || output === undefined) throw settings.invalid('source', 'a program with a USING list');
  const respell = respeller(records[names.indexOf(input)] as Item);
  const succeeded = codeTest(settings, 'successCodes', '0');
  const filtered = codeTest(settings, 'filterCodes');
  const rejected = codeTest(settings, 'rejectCodes');
  const call = await loadProgram(context, { ...face, sql: settings.boolean('sql') || face.sql }, options);

  function itemOf(result: Result): unknown {
    const { returnCode } = result;
    if (filtered(returnCode)) return null;
    if (rejected(returnCode)) throw new BadRecordError(cobolMessages.rejected(face.program, returnCode));
    if (succeeded(returnCode)) return result[output as string];
    throw new BatchError(cobolMessages.badReturnCode(face.program, returnCode));
  }

  return {
    processItem(item) {
      const result = call({ [input]: respell(item) });
      return isPromise(result) ? result.then(itemOf) : itemOf(result);
    },
  };
}

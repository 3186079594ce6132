import { inspect } from 'node:util';
import { message } from '../message.js';

/** Data in a message: on one line, and not too much of it. */
function shown(value: unknown): string {
  if (typeof value !== 'string') return inspect(value, { depth: 1, breakLength: Infinity }).slice(0, 120);
  return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
}

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export const fileMessages = {
  refused: message(
    'ZBT5001E',
    (verb: string, path: string, cause: string, code: string) =>
      `Cannot ${verb} ${path}: ${cause}, then restart the job. (${code})`,
  ),
  notAFile: message(
    'ZBT5002E',
    (path: string, kind: string) => `${path} is ${kind}. Name a regular file, which a restart can resume in.`,
  ),
  notOpen: message('ZBT5003E', (path: string) => `The reader or writer of ${path} is not open. Call open first.`),
  foreignCheckpoint: message(
    'ZBT5004E',
    (path: string) =>
      `The checkpoint for ${path} was saved by another kind of reader or writer. Restart the job as it was defined, or run it anew.`,
  ),
  inputChanged: message(
    'ZBT5005E',
    (path: string, offset: number) =>
      `${path} has changed within the ${offset} bytes that were already processed. Put those back as they were and restart; only the rest of the file may be repaired.`,
  ),
  changedWhileRead: message(
    'ZBT5006E',
    (path: string) => `${path} changed while it was being read. Wait until it is complete, then restart the job.`,
  ),
  changedUnderRanges: message(
    'ZBT5007E',
    (path: string) =>
      `${path} has changed since it was split among the partitions, so their ranges no longer hold. Put the file back as it was and restart.`,
  ),
  lineGrew: message(
    'ZBT5008E',
    (place: string) =>
      `${capital(place)} has grown since it was processed as the last line: the file was incomplete. Undo that record's effects and run the job anew.`,
  ),
  emptyInput: message('ZBT5009W', (path: string) => `${path} is empty.`),
  truncated: message(
    'ZBT5010E',
    (place: string, cause: string) =>
      `The last record, ${place}, is truncated: ${cause}. Transfer the whole file again, then restart the job.`,
  ),
  recordTooLong: message(
    'ZBT5011E',
    (place: string, limit: number) =>
      `${capital(place)} is longer than the limit of ${limit} bytes. Check the file's encoding and line ends, or raise maxRecordBytes.`,
  ),
  badRecord: message('ZBT5012E', (place: string, cause: string) => `Cannot read ${place}: ${cause}.`),
  badValue: message(
    'ZBT5013E',
    (place: string, field: string, value: unknown, expected: string) =>
      `In ${place}, ${shown(field)} is ${shown(value)}, which is not ${expected}.`,
  ),
  ambiguousValue: message(
    'ZBT5014E',
    (place: string, field: string, text: string, readings: string, remedy: string) =>
      `In ${place}, ${shown(field)} is ${shown(text)}, which is ambiguous: it can be read ${readings}. Set ${remedy}.`,
  ),
  detected: message(
    'ZBT5015I',
    (path: string, property: string, value: string) => `Detected ${property}="${value}" in ${path}.`,
  ),
  notText: message(
    'ZBT5016E',
    (path: string, kind: string) => `${path} is ${kind}. Unpack it, or save it as UTF-8 text.`,
  ),
  badBytes: message(
    'ZBT5017E',
    (place: string, encoding: string) =>
      `${capital(place)} is not valid ${encoding}. Repair it, or set encoding to the one that the file has.`,
  ),
  mixedEncodings: message(
    'ZBT5018E',
    (place: string) =>
      `${capital(place)} looks like UTF-8, but an earlier line is not, and was read as windows-1252. Repair the file, or set encoding.`,
  ),
  unknownEncoding: message(
    'ZBT5019E',
    (place: string) =>
      `${capital(place)} is not UTF-8, and does not look like windows-1252. Set encoding, for example to IBM-1047, windows-1251 or shift_jis.`,
  ),
  blankSkipped: message(
    'ZBT5020W',
    (place: string) =>
      `Passing over blank lines, from ${place}. Set blankLines="keep" to read them as items, or "skip" if they are none.`,
  ),
  enoughWarnings: message(
    'ZBT5021W',
    (path: string, limit: number) => `After ${limit} warnings, further bad fields in ${path} become null without one.`,
  ),

  outputMissing: message(
    'ZBT5101E',
    (path: string, length: number) =>
      `${path} is missing, but ${length} bytes were committed to it. Put it back and restart, or run the job anew.`,
  ),
  outputShort: message(
    'ZBT5102E',
    (path: string, size: number, length: number) =>
      `${path} has only ${size} bytes, but ${length} were committed to it. Put it back as it was and restart, or run the job anew.`,
  ),
  outputForeign: message(
    'ZBT5103E',
    (path: string, length: number) =>
      `${path} does not hold the ${length} bytes that this job committed to it: something else has written it. Put it back as it was and restart, or run the job anew.`,
  ),
  outputReplaced: message(
    'ZBT5104E',
    (path: string) =>
      `${path} was removed, replaced or written by another process while this step was writing it. Give each job and partition an output of its own.`,
  ),
  outputInUse: message(
    'ZBT5105E',
    (path: string, use: string) =>
      `${path} is already an ${use} of this step, and writing would destroy it. Write to another file.`,
  ),
  sharedDevice: message(
    'ZBT5106E',
    (path: string) => `Partitions cannot share ${path}, since their output is merged in a file. Write to a file.`,
  ),
  appendClaimed: message(
    'ZBT5114E',
    (path: string, owner: string, base: number, note: string) =>
      `${path} cannot be appended to, since ${owner} has not finished appending to it. Let that job end, or restart it. ` +
      `To give it up, remove ${note}; its records are those after the first ${base} bytes.`,
  ),
  appendedByOther: message(
    'ZBT5115E',
    (path: string, length: number) =>
      `${path} has grown since this step left it at ${length} bytes, and a restart would cut that off. Move what follows those bytes elsewhere, and restart.`,
  ),
  appendNoteUnreadable: message(
    'ZBT5116E',
    (note: string) => `${note} does not say which job is appending. If none is, remove it and restart.`,
  ),
  cannotAppend: message('ZBT5117E', (path: string, cause: string) => `${path} cannot be appended to: ${cause}.`),
  sharedAppend: message(
    'ZBT5118E',
    (path: string) =>
      `Partitions cannot append to ${path} together. Give each a path of its own, or append their merged file in a later step.`,
  ),
  partsDiffer: message(
    'ZBT5107E',
    (path: string) =>
      `The partitions wrote different columns for ${path}, so their parts cannot be merged. Set columns and run the job anew.`,
  ),
  wrongItem: message(
    'ZBT5108E',
    (writer: string, path: string, expected: string, item: unknown) =>
      `${writer} needs items for ${path} that are ${expected}, but got ${shown(item)}. Convert them in a processor.`,
  ),
  unencodable: message('ZBT5109E', (path: string, character: string, encoding: string) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return `Cannot write ${shown(character)} (U+${code}) to ${path}: ${encoding} has no such character. Replace it, or set another encoding.`;
  }),
  unwritable: message('ZBT5110E', (path: string, cause: string) => `Cannot write an item to ${path}: ${cause}.`),
  noSuchField: message(
    'ZBT5111E',
    (holder: string, field: string, suggestion: string) =>
      `${capital(holder)} has no field ${shown(field)}.${suggestion}`,
  ),
  partsNotJoined: message(
    'ZBT5113E',
    () =>
      "The partitions' parts of the output cannot be merged: the step's writer wraps a file writer, but does not pass that writer's checkpoints to its joinPartitions. Add that, then restart the job.",
  ),
  lineBreakInRecord: message(
    'ZBT5112E',
    (path: string, text: string) =>
      `Cannot write ${shown(text)} to ${path}: its line break would make the trailer's count wrong. Remove it in a processor.`,
  ),

  controlMissing: message(
    'ZBT5201E',
    (path: string, kind: string) => `${path} has no ${kind} record. Transfer the whole file again.`,
  ),
  controlDiffers: message(
    'ZBT5202E',
    (place: string, kind: string, found: string, expected: string) =>
      `${capital(place)} should be the ${kind} record, ${shown(expected)}, but is ${shown(found)}. The file may be incomplete, or the wrong one.`,
  ),
  totalDiffers: message(
    'ZBT5203E',
    (path: string, kind: string, what: string, claimed: string, actual: string) =>
      `The ${kind} record of ${path} gives ${what} as ${claimed}, but the records come to ${actual}. Ask the sender for a correct file.`,
  ),
  totalUnreadable: message(
    'ZBT5204E',
    (path: string, cause: string) => `The control totals of ${path} cannot be verified. ${cause}`,
  ),
  totalsVerified: message('ZBT5205I', (path: string, count: number, sums: ReadonlyMap<string, unknown>) => {
    const figures = [`${count} records`, ...[...sums].map(([field, sum]) => `sum of ${field} ${sum}`)];
    return `The control totals of ${path} hold: ${figures.join(', ')}.`;
  }),
  totalDoesNotFit: message(
    'ZBT5206E',
    (path: string, total: string) =>
      `The total ${total} does not fit its place in the trailer record of ${path}. Give it more digits, then restart the job.`,
  ),
  fieldRepeats: message(
    'ZBT5207E',
    (copybook: string, field: string) =>
      `${shown(field)} occurs more than once in ${copybook}. Name a single field, qualified as GROUP.FIELD if need be.`,
  ),

  unclosedQuote: message(
    'ZBT5301E',
    (place: string, how: string) =>
      `A quote that opens in ${place} is not closed ${how}. Repair it and restart, or set quote="none" if this file quotes nothing.`,
  ),
  textAfterQuote: message(
    'ZBT5302E',
    (place: string, field: number) =>
      `In ${place}, text follows the closing quote of field ${field}. Double each quote inside a quoted value, or set quote="none".`,
  ),
  ambiguousDelimiter: message(
    'ZBT5303E',
    (path: string, one: string, other: string) =>
      `The delimiter of ${path} could be ${shown(one)} or ${shown(other)}. Set delimiter.`,
  ),
  ambiguousHeader: message(
    'ZBT5304E',
    (path: string, one: number, other: number) =>
      `The header of ${path} could be line ${one} or line ${other}. Set skipLines to the number of lines above it, or list the names in columns.`,
  ),
  badHeader: message('ZBT5305E', (cause: string) => `The header cannot be read. ${cause}`),
  tooManyColumns: message(
    'ZBT5306E',
    (path: string, limit: number) => `${path} has more than the limit of ${limit} columns. Check its line ends.`,
  ),
  noSuchColumn: message(
    'ZBT5307E',
    (path: string, name: string, suggestion: string, header: readonly string[]) =>
      `${path} has no column ${shown(name)}.${suggestion} It has: ${header.slice(0, 40).map(shown).join(', ')}.`,
  ),
  noHeader: message(
    'ZBT5319E',
    (path: string, name: string) =>
      `${path} has no column ${shown(name)}, and the line that is read as its header looks like a record. If the file has no header, set header="false" and list the names in columns.`,
  ),
  commaNotDeclared: message(
    'ZBT5320W',
    (path: string) =>
      `${path} has decimal commas. Set decimalMark=",": in a file that shows none, such as its rejects, 1.200 would be read as 1.2.`,
  ),
  duplicateColumn: message(
    'ZBT5308E',
    (path: string, name: string, one: number, other: number) =>
      `Columns ${one} and ${other} of ${path} are both called ${shown(name)}. Rename one, or set header="false", skipLines="1" and columns.`,
  ),
  totalsRow: message(
    'ZBT5309W',
    (place: string) =>
      `${capital(place)} looks like a row of totals, and is read as data. If it is not data, describe it in trailerRecord.`,
  ),
  headerRepeated: message(
    'ZBT5316E',
    (place: string) =>
      `${capital(place)} repeats the header, as where files have been joined. Remove it, or let the job skip BadRecordError.`,
  ),
  typedFieldAbsent: message(
    'ZBT5317W',
    (place: string, field: string, near: string) =>
      `${capital(place)} has no "${field}", which types names, but has "${near}". If that is meant, spell it so in types.`,
  ),
  formulaWritten: message(
    'ZBT5310W',
    (path: string, column: string, text: string) =>
      `Column ${shown(column)} of ${path} has ${shown(text)}, which a spreadsheet would run as a formula. Set escapeFormulas="true" if people open this file, or "false" if only programs read it.`,
  ),
  needsQuotes: message(
    'ZBT5311E',
    (path: string, column: string, text: string) =>
      `Cannot write ${shown(text)} to column ${shown(column)} of ${path}: it holds the delimiter or a line break, and quote is "none".`,
  ),
  extraField: message(
    'ZBT5312E',
    (path: string, field: string) =>
      `An item for ${path} has the field ${shown(field)}, which the first item lacked, so it has no column. Set columns and run the job anew.`,
  ),
  columnAbsent: message(
    'ZBT5313W',
    (path: string, column: string, suggestion: string) =>
      `The first item for ${path} has no field ${shown(column)}, so that cell is empty.${suggestion}`,
  ),
  notJsonLines: message(
    'ZBT5314E',
    (path: string) =>
      `${path} is one JSON document, and not JSON Lines. Put each item on a line of its own, as jq -c '.[]' does.`,
  ),
  headerLikeData: message(
    'ZBT5315W',
    (place: string) =>
      `${capital(place)} is read as the header, but holds numbers or dates. If the file has no header, set header="false"; if it has, list the names in columns.`,
  ),

  cannotSplit: message(
    'ZBT5401E',
    (ref: string, known: readonly string[]) =>
      `fileRangeMapper cannot split the input of ${ref}. The step's reader must be one of ${known.join(', ')}.`,
  ),
  split: message(
    'ZBT5402I',
    (path: string, sizes: readonly number[]) => `Split ${path} into ranges of ${sizes.join(', ')} bytes.`,
  ),
  noRoute: message(
    'ZBT5403E',
    (kind: unknown, known: readonly string[]) =>
      `routingWriter has no route for an item of kind ${shown(kind)}. It has routes for: ${known.join(', ')}. Add one for this kind.`,
  ),
  routesChanged: message(
    'ZBT5404E',
    (stored: readonly string[], present: readonly string[]) =>
      `routingWriter has the routes ${present.join(', ')}, but its checkpoint has ${stored.join(', ')}. Restart the job as it was defined, or run it anew.`,
  ),
  routeNotUndone: message(
    'ZBT5405E',
    (route: string, cause: string) =>
      `A write failed after route "${route}" had taken its items, and its writer has no undoWrite, so they cannot be skipped. ${cause}`,
  ),
  everyPartitionReadsAll: message(
    'ZBT5410W',
    (path: string, partitions: number) =>
      `Each of the ${partitions} partitions reads all of ${path}, so every record may take effect ${partitions} times. Use fileRangeMapper, or #{partitionPlan[…]} in the path.`,
  ),
};

export const restartCheckMessages = {
  differs: message(
    'ZBT5901E',
    (trial: string, what: string, actual: unknown, expected: unknown) =>
      `${trial}, ${what} is ${shown(actual)}, but in an uninterrupted run it is ${shown(expected)}. Save in checkpointInfo all that open needs to go back there.`,
  ),
  failed: message('ZBT5902E', (trial: string, cause: string) => `${trial}, it failed with ${cause}`),
  tooManyItems: message(
    'ZBT5903E',
    (limit: number) => `The restart check takes at most ${limit} items. Give it a smaller input.`,
  ),
  noDataSource: message(
    'ZBT5904E',
    () => 'The restart check has no data source. Pass one in its options: { context: { dataSource } }.',
  ),
};

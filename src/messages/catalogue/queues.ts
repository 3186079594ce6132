import { message } from '../message.js';

const IN_DOUBT =
  'Find out whether they took effect on the queue, and restart with the property inDoubt set to skip or redo.';

export const queueMessages = {
  markerMissing: message(
    'ZBT9130E',
    (marker: string, syncQueue: string, first: number, last: number) =>
      `The marker ${marker} is not to be had from ${syncQueue}, so the fate of messages ${first} to ${last} is not known. ` +
      "If an earlier execution's connection still holds it, end that connection and restart. " +
      `If it is gone: ${IN_DOUBT}`,
  ),
  markerDiffers: message(
    'ZBT9131E',
    (syncQueue: string, counted: string, first: number, last: number) =>
      `The marker on ${syncQueue} has counted ${counted} messages, but the checkpoint holds messages ${first} to ${last}. ` +
      `The database or the queue manager may have been restored from a backup. ${IN_DOUBT}`,
  ),
  doubtSettled: message(
    'ZBT9132W',
    (count: number, queue: string, choice: string) =>
      `The fate of ${count} messages of ${queue} was not known, and inDoubt says to ${choice} them.`,
  ),
  repaired: message(
    'ZBT9133I',
    (count: number, verb: string, queue: string) =>
      `${count} messages of a chunk that had already committed were now ${verb} ${queue}.`,
  ),
  notFoundAgain: message(
    'ZBT9134W',
    (queue: string, ids: readonly string[]) =>
      `${ids.length} messages that this step has processed went back to ${queue}, and are no longer there. ` +
      `They expired, were not persistent, or went to another program, which may process them again: ${ids.join(' ')}`,
  ),
  idReused: message(
    'ZBT9135E',
    (queue: string, id: string) =>
      `A processed message with the id ${id} has to be removed from ${queue}, but the first with that id has another body. ` +
      'Move that one to another queue, and restart.',
  ),
  waiting: message(
    'ZBT9136W',
    (queue: string, seconds: number, cause: string) =>
      `Work on ${queue} is tried again for ${seconds} seconds. ${cause}`,
  ),
  otherQueue: message(
    'ZBT9137E',
    (stored: string, present: string) =>
      `The checkpoint holds messages of ${stored}, but the step now has ${present}. Restart with the earlier properties.`,
  ),
  sharedByPartitions: message(
    'ZBT9138E',
    (queue: string) =>
      `Partitions cannot share the messages of ${queue}: after a crash, one could take what another has processed. ` +
      'Give each its own queue or selector from the partition plan.',
  ),
  outsideChunk: message(
    'ZBT9139E',
    (owner: string) =>
      `${owner} has messages that no checkpoint covers. Use it in a chunk step, between open and the last checkpoint, ` +
      'and have an artifact that wraps it pass on open, checkpointInfo and close.',
  ),
  tooLong: message(
    'ZBT9140E',
    (queue: string, length: number, limit: number) =>
      `A message for ${queue} has ${length} bytes, and maxLength is ${limit}. Raise it if the queue's MAXMSGL allows.`,
  ),
  outboxFull: message(
    'ZBT9141E',
    (queue: string, mebibytes: number) =>
      `One chunk's messages for ${queue} take more than ${mebibytes} MiB. Commit more often.`,
  ),
  noEndMessage: message(
    'ZBT9142E',
    (queue: string, seconds: number, count: number) =>
      `${queue} was empty for ${seconds} seconds after ${count} messages, and its end message has not come. ` +
      'Restart when the sender has finished, or raise wait.',
  ),
  connectionFromRequest: message(
    'ZBT9143E',
    (owner: string, name: string) =>
      `A request may not set ${name} of ${owner}. Give the application's grant in server.xml a connectionFactoryRef.`,
  ),
  queueNotGranted: message(
    'ZBT9144E',
    (queue: string) =>
      `A request may not lead to the queue ${queue}. Add it to queue in the application's grant in server.xml.`,
  ),
  markerLeft: message(
    'ZBT9145W',
    (marker: string, syncQueue: string, cause: string) =>
      `The marker ${marker} is no longer needed, but stays on ${syncQueue}. ${cause}`,
  ),
  grantNotMq: message(
    'ZBT9146E',
    () => "A grant's connection factory is for mqReader and mqWriter, so it needs <properties.wmqJms>.",
  ),
};

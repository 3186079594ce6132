// Stands in for IBM's sample application JobLogEventsDirCreator, which gathers every server's job logs in one folder.
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { errorMessage } from '../../engine/failure.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import { formatMessage } from '../../messages/message.js';
import { asFileName } from '../job-log.js';
import type { Handler } from './handler.js';

/** The last part of an activation specification's id. */
export const MONITOR_NAME = 'JobLogEventsSubscriber';

/** These blame the event's names, and not the disk. */
const BAD_PATH = ['ENAMETOOLONG', 'EISDIR'];

const count = z.number().int().nonnegative();
const fileName = z.string().transform(asFileName);

/** Anyone who may publish on the topic can have sent it. */
const logPart = z.object({
  appName: fileName,
  instanceId: count,
  executionId: count,
  partNumber: count,
  pieceNumber: count.optional(),
  partitionNumber: count.optional(),
  stepName: fileName.optional(),
  splitName: fileName.optional(),
  flowName: fileName.optional(),
  contents: z.array(z.string()),
});

function pathOf(part: z.infer<typeof logPart>, time: Date): string {
  const { appName, instanceId, executionId, partitionNumber, partNumber, pieceNumber } = part;
  const { stepName = '', splitName = '', flowName = '' } = part;
  return join(
    appName,
    time.toISOString().slice(0, 10),
    `instance.${instanceId}`,
    `execution.${executionId}`,
    ...(partitionNumber === undefined ? [splitName, flowName] : [stepName, String(partitionNumber)]),
    `part${partNumber}${pieceNumber ? `.${pieceNumber}` : ''}.log`,
  );
}

/** An event can come twice, and lines that were logged after a part was closed come under the same number. */
async function addOnce(file: string, text: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  const before = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    return '';
  });
  if (before.includes(text)) return;
  await writeFile(`${file}.partial`, before + text, { flush: true });
  await rename(`${file}.partial`, file);
}

/** It waits out a full disk, however long that takes. */
export const jobLogMonitor = (folder: string): Handler => ({
  terms: { on: ['execution/jobLogPart'], onEachServer: true, attempts: Infinity },
  async attempt({ body, time }) {
    const { data: part, error } = logPart.safeParse(body);
    if (!part) {
      const fault = `its ${error.issues[0]?.path.join('.')} is missing or wrong`;
      return { cause: formatMessage(eventMessages.notAnEvent(fault)), isHopeless: true };
    }
    return addOnce(join(folder, pathOf(part, time)), part.contents.map((line) => `${line}\n`).join('')).then(
      () => undefined,
      (error) => ({ cause: errorMessage(error), isHopeless: BAD_PATH.includes(error.code) }),
    );
  },
  retire() {},
});

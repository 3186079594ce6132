// What a job log shows of xJCL. More users can read a log than a job's text, so passwords are masked.
import type { Properties } from '../job/context.js';
import type { XjclDocument } from '../job/xjcl/read-xjcl.js';
import type { Substitution } from '../job/xjcl/variables.js';
import { xjclMessages } from '../messages/catalogue/xjcl.js';
import { formatMessage } from '../messages/message.js';
import type { LoadedJob } from '../operator/launcher.js';
import { jobSettings } from '../operator/prepare-job.js';
import { MASK } from '../operator/secrets.js';
import { elementLines, type IsSecret, secretNameTest } from '../operator/xml-listing.js';

/** `parameters` are the execution's, in which the secret ones are already masked. */
export function xjclListing(job: LoadedJob, parameters: Properties, secretPatterns: readonly string[] = []): string[] {
  const { xjcl, source } = job;
  if (!xjcl) return [];
  const ofJob = jobSettings(job, parameters).list('zbatch.secretParameters') ?? [];
  const isSecret = secretNameTest([...secretPatterns, ...ofJob]);
  // The top job's log has the same text, and takes in this one.
  const isRepeat = source.subJob !== undefined && source.subJob.form !== 'saved';
  const values = valueLines(xjcl, parameters, isSecret);
  return [
    ...(isRepeat ? [] : [xjclMessages.listing(elementLines(xjcl.root, isSecret))]),
    ...(values.length > 0 ? [xjclMessages.substitutions(values)] : []),
  ].map((message) => formatMessage(message));
}

function valueLines({ substitutions }: XjclDocument, parameters: Properties, isSecret: IsSecret): string[] {
  const line = (name: string, { origin, text = parameters[name] ?? '', goesInto }: Substitution) =>
    origin === 'system'
      ? `${name} (system)`
      : `${name} = ${[name, ...goesInto].some(isSecret) ? MASK : text} (${origin})`;
  return Array.from(substitutions, ([name, substitution]) => line(name, substitution).replace(/\p{Cc}/gu, ' '));
}

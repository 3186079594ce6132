// What a job log shows of xJCL. More users can read a log than a job's text, so passwords are masked.
import type { Properties } from '../job/context.js';
import type { XjclDocument } from '../job/xjcl/read-xjcl.js';
import type { Substitution } from '../job/xjcl/variables.js';
import type { XmlElement } from '../job/xml/parse-xml.js';
import { xjclMessages } from '../messages/catalogue/xjcl.js';
import { formatMessage } from '../messages/message.js';
import type { LoadedJob } from '../operator/launcher.js';
import { jobSettings } from '../operator/prepare-job.js';
import { isSecretName, MASK } from '../operator/secrets.js';

type IsSecret = (name: string) => boolean;

const PASSWORD_NAMES = ['*pswd*', '*passwd*', '*pwd*'];

/** `parameters` are the execution's, in which the secret ones are already masked. */
export function xjclListing(job: LoadedJob, parameters: Properties, secretPatterns: readonly string[] = []): string[] {
  const { xjcl, source } = job;
  if (!xjcl) return [];
  const ofJob = jobSettings(job, parameters).list('zbatch.secretParameters') ?? [];
  const isSecret = (name: string) => isSecretName(name.trim(), [...PASSWORD_NAMES, ...secretPatterns, ...ofJob]);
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

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' };

/** An ampersand before a URL's password stays, so that the log's own masking knows the password for one. */
const escaped = (text: string) =>
  text.replace(/&(?!\w+=)|[<"\p{Cc}]/gu, (mark) => ESCAPES[mark] ?? `&#${mark.charCodeAt(0)};`);

/** From the tree and without the defaults: a comment, or a default that is not in force, can hold a password too. */
function elementLines({ name, attributes, text, children }: XmlElement, isSecret: IsSecret): string[] {
  const hidesValue = isSecret(attributes.get('name')?.value ?? '');
  const written = Array.from(attributes, ([key, { value }]) => {
    const isHidden = key === 'value' && hidesValue && !/^\$\{[^{}]*\}$/.test(value);
    return ` ${key}="${isHidden ? MASK : escaped(value)}"`;
  });
  const start = `<${name}${written.join('')}`;
  const inner = children.flatMap((child) => (child.name === 'substitution-props' ? [] : elementLines(child, isSecret)));
  if (inner.length > 0) return [`${start}>`, ...inner.map((line) => `  ${line}`), `</${name}>`];
  return [text.trim() ? `${start}>${escaped(text.trim())}</${name}>` : `${start}/>`];
}

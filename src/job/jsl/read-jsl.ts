import { jobMessages, jslMessages } from '../../messages/catalogue/job.js';
import { checkJob } from '../check-job.js';
import { type Diagnostic, diagnostic, inDocumentOrder, isError } from '../diagnostic.js';
import { allElements, type Job } from '../model.js';
import { checkSchema } from '../xml/check-schema.js';
import { attributeOf, type XmlElement } from '../xml/parse-xml.js';
import { MAX_XML_BYTES, type XmlDocument } from '../xml/read-xml.js';
import { JAKARTA_NAMESPACE, JSL_SCHEMA, VERSION_BY_NAMESPACE } from './jsl-schema.js';
import { toJob } from './to-model.js';

export const MAX_JOB_FILE_BYTES = MAX_XML_BYTES;

export interface JslResult {
  /** Set when there is no error. */
  readonly job: Job | undefined;
  /** As much of the job as could be understood, errors or not. Only for further checks. */
  readonly draft: Job | undefined;
  /** The decoded file. */
  readonly text: string;
  readonly diagnostics: Diagnostic[];
}

/** What the model's checks find when the schema's have already reported a part as missing or unknown. */
const ECHOES = [
  jobMessages.emptyValue,
  jobMessages.nothingToRun,
  jobMessages.noWork,
  jobMessages.planAndMapper,
  jobMessages.unreachable,
];

/** Checks a document as JSL. Bad input gives diagnostics, never an exception. */
export function jslIn({ root, text, diagnostics: xmlFaults }: XmlDocument): JslResult {
  if (root?.name !== 'job') {
    const diagnostics = root ? [diagnostic(jslMessages.notAJob(root.name), root.location)] : xmlFaults;
    return { job: undefined, draft: undefined, text, diagnostics };
  }
  const { repaired, diagnostics: schemaFaults } = checkSchema(root, JSL_SCHEMA);
  const draft = toJob(repaired);
  const isEcho = ({ message }: Diagnostic) => schemaFaults.length > 0 && ECHOES.some(({ id }) => id === message.id);
  const modelFaults = checkJob(draft).filter((fault) => !isEcho(fault));
  const diagnostics = inDocumentOrder([
    ...xmlFaults,
    ...checkNamespace(root),
    ...schemaFaults,
    ...modelFaults,
    ...checkIds(draft),
  ]);
  return { job: diagnostics.some(isError) ? undefined : draft, draft, text, diagnostics };
}

function checkNamespace(root: XmlElement): Diagnostic[] {
  const { namespace, location } = root;
  if (namespace === '') return [diagnostic(jslMessages.noNamespace(JAKARTA_NAMESPACE), location)];
  const version = VERSION_BY_NAMESPACE.get(namespace);
  if (!version) return [diagnostic(jslMessages.wrongNamespace(namespace, [...VERSION_BY_NAMESPACE.keys()]), location)];
  if (attributeOf(root, 'version')?.trim() === version) return [];
  return [diagnostic(jslMessages.wrongVersion(version), root.attributes.get('version')?.location ?? location)];
}

/** The standard's schema is stricter about ids than the engine needs. */
function checkIds(job: Job): Diagnostic[] {
  return [job, ...allElements(job.elements)]
    .filter(({ id }) => id !== '' && !id.includes('#{'))
    .filter((owner) => !/^[\p{L}_][\p{L}\p{M}\p{N}._-]*$/u.test(owner.id) || (owner !== job && owner.id === job.id))
    .map(({ id, location }) => diagnostic(jslMessages.unportableId(id), location));
}

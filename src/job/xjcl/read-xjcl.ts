import { jobMessages } from '../../messages/catalogue/job.js';
import { checkValues } from '../check-values.js';
import { collectDiagnostics, type Diagnostic, inDocumentOrder, isError } from '../diagnostic.js';
import type { Job } from '../model.js';
import { checkSchema } from '../xml/check-schema.js';
import { attributeOf, childNamed, type XmlElement } from '../xml/parse-xml.js';
import { XmlFault } from '../xml/xml-fault.js';
import { applicationOf, type Run, runsOf, toJob } from './to-model.js';
import { Values } from './values.js';
import { type Substitution, Variables, type VariableValues } from './variables.js';
import { XJCL_SCHEMA } from './xjcl-schema.js';

export interface XjclValues extends VariableValues {
  /** The second phase of a parallel job: `submitted` has the sub-job's own values too, and nothing may stay open. */
  readonly isSubJob?: boolean;
  /** The one step that the sub-job runs, if `<run>` is in a step. */
  readonly subJobStep?: string;
}

/** What xJCL says beyond the model. */
export interface XjclDocument {
  readonly applicationName: string;
  readonly runs: readonly Run[];
  /** The variables left for each sub-job or, with no values at all, for the submitter. */
  readonly openVariables: readonly string[];
  /** Before substitution. */
  readonly root: XmlElement;
  readonly substitutions: ReadonlyMap<string, Substitution>;
}

export interface XjclResult {
  /** Set when there is no error. It can run only if no variable is open. */
  readonly job: Job | undefined;
  /** As much of the job as could be understood, errors or not. Only for further checks. */
  readonly draft: Job | undefined;
  readonly xjcl: XjclDocument | undefined;
  readonly diagnostics: Diagnostic[];
}

/** The parts of a parallel job that only its sub-jobs use. */
const SUB_JOB_PARTS = ['job-step', 'checkpoint-algorithm', 'results-algorithms'];

export function isXjcl({ name, attributes, children }: XmlElement): boolean {
  const has = (child: string) => children.some((element) => element.name === child);
  return name === 'job' && (has('job-step') || (attributes.has('name') && !attributes.has('id') && !has('step')));
}

/**
 * Compiles xJCL to the job model. The job must then run with `given.submitted` as its parameters.
 * With no values it is only checked, as far as its defaults allow. Bad input gives diagnostics, never an exception.
 */
export function compileXjcl(root: XmlElement, source: string, given?: XjclValues): XjclResult {
  const { repaired, diagnostics: schemaFaults } = checkSchema(root, XJCL_SCHEMA);
  const variables = new Variables(repaired, given);
  const keepsOpen = (element: XmlElement) =>
    given?.isSubJob
      ? element.name === 'job-step' &&
        given.subJobStep !== undefined &&
        isParallel(element) &&
        attributeOf(element, 'name')?.trim() !== given.subJobStep
      : SUB_JOB_PARTS.includes(element.name) && (isParallel(repaired) || isParallel(element));
  let tree: XmlElement;
  try {
    tree = variables.substitute(repaired, keepsOpen);
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    return { job: undefined, draft: undefined, xjcl: undefined, diagnostics: [error.diagnostic] };
  }

  const values = new Values(given?.submitted ?? {});
  const runs = runsOf(tree, values);
  const draft = toJob(tree, values);
  const takesAnyValue = given?.isSubJob || runs.length > 0;
  function* faults(): Generator<Diagnostic> {
    yield* variables.faults;
    yield* values.faults;
    for (const step of draft.elements) yield* [...checkValues(step)].filter(isOfSettings);
    yield* variables.unusedDefaults(source);
    if (!takesAnyValue) yield* variables.unusedValues(root.location);
  }
  const diagnostics = inDocumentOrder([...schemaFaults, ...collectDiagnostics(faults())]);
  const xjcl = {
    applicationName: applicationOf(tree, values),
    runs,
    openVariables: [...variables.open],
    root: repaired,
    substitutions: variables.substitutions,
  };
  return { job: diagnostics.some(isError) ? undefined : draft, draft, xjcl, diagnostics };
}

function isParallel(owner: XmlElement): boolean {
  const instances = childNamed(owner, 'run')?.attributes.get('instances')?.value;
  return instances !== undefined && instances.trim().toLowerCase() !== 'single';
}

/** Empty values are reported in xJCL's own words, and `#{` is plain text here. */
const isOfSettings = ({ message }: Diagnostic) =>
  message.id !== jobMessages.emptyValue.id && message.id !== jobMessages.notAnExpression.id;

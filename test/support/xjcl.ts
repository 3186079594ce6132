import { formatDiagnostic } from '../../src/job/diagnostic.js';
import { readJobXml } from '../../src/job/read-job-xml.js';

const FRAMEWORK = 'com.ibm.websphere.batch.devframework';
export const GENERIC = `${FRAMEWORK}.steps.technologyadapters.GenericXDBatchStep`;
export const THRESHOLD = `${FRAMEWORK}.steps.technologyadapters.ThresholdBatchStep`;
export const COMMAND_RUNNER = 'com.ibm.websphere.batch.utility.CommandRunner';
export const pattern = (name: string) => `${FRAMEWORK}.datastreams.patterns.${name}`;
export const policy = (name: string) => `${FRAMEWORK}.thresholdpolicies.${name}`;

type Props = Record<string, string | number>;

/** An xJCL variable. */
export const v = (name: string) => `\${${name}}`;

export const props = (values: Props, list = 'props') =>
  `<${list}>${Object.entries(values)
    .map(([name, value]) => `<prop name="${name}" value="${String(value).replaceAll('"', '&quot;')}"/>`)
    .join('')}</${list}>`;

export const defaults = (values: Props) => props(values, 'substitution-props');

/** A job whose first given line is line 2 of the file. */
export const xjcl = (...lines: string[]) => ['<job name="Nightly">', ...lines, '</job>', ''].join('\n');

export const jobStep = (name: string, className: string, ...parts: string[]) =>
  `<job-step name="${name}"><classname>${className}</classname>${parts.join('')}</job-step>`;

export const streams = (...all: [name: string, className: string, values?: Props][]) =>
  `<batch-data-streams>${all
    .map(
      ([name, className, values = {}]) =>
        `<bds><logical-name>${name}</logical-name><impl-class>${className}</impl-class>${props(values)}</bds>`,
    )
    .join('')}</batch-data-streams>`;

export const algorithm = (className: string, values: Props = {}) =>
  `<checkpoint-algorithm name="chkpt"><classname>${className}</classname>${props(values)}</checkpoint-algorithm>`;

export const every = (recordcount: number) =>
  algorithm('com.ibm.wsspi.batch.checkpointalgorithms.recordbased', { recordcount });

export const results = (className = 'com.ibm.wsspi.batch.resultsalgorithms.jobsum') =>
  `<results-algorithms><results-algorithm name="sum"><classname>${className}</classname></results-algorithm></results-algorithms>`;

export const CHECKPOINTED = '<checkpoint-algorithm-ref name="chkpt"/>';
export const SUMMED = '<results-ref name="sum"/>';

export const guard = (condition: string, ...tests: [step: string, operator: string, value: number | string][]) =>
  `<step-scheduling condition="${condition}">${tests
    .map(([step, operator, value]) => `<returncode-expression step="${step}" operator="${operator}" value="${value}"/>`)
    .join('')}</step-scheduling>`;

export const faultsIn = (source: string | Uint8Array, submitted?: Record<string, string>) =>
  readJobXml(source, 'job.xml', submitted && { submitted, system: {} }).diagnostics.map(formatDiagnostic);

/** A pattern for text files whose records are lines. */
export const lines = () => ({
  fetchRecord: (input) => input.readLine(),
  writeRecord(output, record) {
    output.write(record);
    output.newLine();
  },
});

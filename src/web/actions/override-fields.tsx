import type { JobReport } from '../api/types.js';
import { type Options, SelectField, TextField } from '../ui/fields.js';

export interface OverrideChoice {
  /** The API's name for it, or empty for none. */
  readonly order: string;
  readonly step: string;
  readonly exitStatus: string;
  readonly reason: string;
}

export const NO_OVERRIDE: OverrideChoice = { order: '', step: '', exitStatus: '', reason: '' };

const EFFECTS: Record<string, string> = {
  rejectFailedRecord: 'If the record fails again it becomes a reject, and the job goes on without it.',
  bypassStep: 'The step counts as completed without running. What it has committed stays.',
  rerunFromStep:
    'The step and those after it start from their beginning. What they have committed is not undone, so records may be processed twice.',
};

export function overrideOf({ order, step, exitStatus, reason }: OverrideChoice): object | undefined {
  if (order === '') return undefined;
  if (order === 'rejectFailedRecord') return { reason, rejectFailedRecord: true };
  return { reason, [order]: step, ...(order === 'bypassStep' && exitStatus !== '' && { exitStatus }) };
}

interface OverrideFieldsProps {
  readonly job: JobReport;
  /** All that its definition has. */
  readonly stepNames: readonly string[];
  readonly choice: OverrideChoice;
  readonly onChange: (choice: OverrideChoice) => void;
}

export function OverrideFields({ job, stepNames, choice, onChange }: OverrideFieldsProps) {
  const { order, step, exitStatus, reason } = choice;
  const change = (part: Partial<OverrideChoice>) => onChange({ ...choice, ...part });
  const haveRun = [job, ...job.earlierExecutions].toReversed().flatMap(({ steps }) => steps.map((run) => run.stepName));
  const unfinished = job.steps.find(({ batchStatus }) => batchStatus !== 'COMPLETED')?.stepName ?? '';
  const steps = new Set(order === 'bypassStep' ? [...stepNames, ...haveRun] : haveRun);
  const orders: Options = [
    ['', 'None'],
    ...(job.hasFailedRecord ? [['rejectFailedRecord', 'Reject the record that failed'] as const] : []),
    ['bypassStep', 'Bypass a step'],
    ['rerunFromStep', 'Rerun from a step'],
  ];
  return (
    <div class="stack">
      <SelectField
        label="Override"
        options={orders}
        value={order}
        onChange={(order) => change({ order, step: unfinished })}
      />
      {order !== '' && <p class="notice warn">{EFFECTS[order]}</p>}
      {order.endsWith('Step') && (
        <SelectField
          label="Step"
          required
          options={[['', 'Choose…'], ...[...steps].map((name) => [name, name] as const)]}
          value={step}
          onChange={(step) => change({ step })}
        />
      )}
      {order !== '' && (
        <TextField
          label="Reason"
          hint="It goes into the audit trail and the job's log, with your name."
          required
          value={reason}
          onChange={(reason) => change({ reason })}
        />
      )}
      {order === 'bypassStep' && (
        <TextField
          label="Exit status"
          hint="Needed only if the step's transitions depend on it."
          value={exitStatus}
          onChange={(exitStatus) => change({ exitStatus })}
        />
      )}
    </div>
  );
}

import { useState } from 'preact/hooks';
import {
  isEdited,
  ParameterFields,
  parametersOf,
  slotOfGiven,
  useParameterEdits,
} from '../../actions/parameter-fields.js';
import { request } from '../../api/request.js';
import type { ScheduleReport } from '../../api/types.js';
import { FormDialog } from '../../ui/dialog.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { Problem } from '../../ui/states.js';
import { type JobChoice, JobChooser, useDefinitionOf } from '../submit/job-choice.js';

export const schedulePath = (name: string) => `/schedules/${encodeURIComponent(name)}`;

const MISSED: Record<ScheduleReport['missed'], string> = {
  once: 'Submit the latest',
  skip: 'Submit none',
  all: 'Submit all',
};

/** Changes `schedule`, or makes one. */
export function ScheduleDialog({ schedule }: { schedule?: ScheduleReport }) {
  const [name, setName] = useState(schedule?.name ?? '');
  const [choice, setChoice] = useState<JobChoice>({});
  const [timing, setTiming] = useState({
    cron: schedule?.cron ?? '',
    timeZone: schedule?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    missed: (schedule?.missed ?? 'once') as string,
  });
  const [edits, setEdits] = useParameterEdits();
  const declared = useDefinitionOf(choice);
  const given = Object.entries(schedule?.parameters ?? {}).map(slotOfGiven);
  // A schedule's parameters are kept or replaced as a whole, and the page does not know the secret ones.
  const areReplaced = isEdited(given, edits);
  const again = areReplaced && { isRequired: true, hint: 'Give it again, since the parameters are replaced together.' };
  const slots = schedule ? given.map((slot) => ({ ...slot, ...(slot.isSecret && again) })) : declared.slots;
  const bound = (field: keyof typeof timing) => ({
    value: timing[field],
    onChange: (value: string) => setTiming({ ...timing, [field]: value }),
  });

  function save() {
    if (!schedule)
      return request('POST', '/schedules', { json: { name, ...choice, ...timing, ...parametersOf(slots, edits) } });
    return request('PUT', schedulePath(name), {
      json: { ...timing, ...(areReplaced && parametersOf(slots, edits, true)) },
    });
  }

  return (
    <FormDialog title={schedule ? `Schedule ${name}` : 'New schedule'} verb="Save" onConfirm={save}>
      {!schedule && <TextField label="Name" required value={name} onChange={setName} />}
      {!schedule && <JobChooser choice={choice} onChange={setChoice} />}
      <Problem error={declared.definition.error} />
      <TextField
        label="Cron expression"
        hint="Minute, hour, day of month, month, day of week: 30 2 * * MON-FRI"
        required
        {...bound('cron')}
      />
      <div class="fields">
        <TextField label="Time zone" required {...bound('timeZone')} />
        <SelectField label="Of times that were missed" options={Object.entries(MISSED)} {...bound('missed')} />
      </div>
      <ParameterFields slots={slots} edits={edits} onEdit={setEdits} />
      <small>In a value, {'{dueDate} and {dueTime}'} stand for the due time.</small>
    </FormDialog>
  );
}

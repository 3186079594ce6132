import { useState } from 'preact/hooks';
import { request } from '../api/request.js';
import type { Changes, FlowNode, JobDefinition, JobReport } from '../api/types.js';
import { useResource } from '../api/use-resource.js';
import { useUser } from '../app/session.js';
import { FormDialog } from '../ui/dialog.js';
import { titleOf } from '../ui/job-link.js';
import { Loaded } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import type { Target } from './job-actions.js';
import { NO_OVERRIDE, OverrideFields, overrideOf } from './override-fields.js';
import { ParameterFields, parametersOf, slotOfDeclared, slotOfGiven, useParameterEdits } from './parameter-fields.js';

const stepNamesIn = (nodes: readonly FlowNode[]): string[] =>
  nodes.flatMap(({ id, kind, children }) => (kind === 'step' ? id : stepNamesIn(children)));

export function changesInWords(changes: Changes | undefined): string | undefined {
  if (changes?.definition && changes.code) return "The job's definition and the application's code have changed";
  if (changes?.definition) return "The job's definition has changed";
  return changes?.code ? "The application's code has changed" : undefined;
}

export function RestartDialog({ target, onDone }: { target: Target; onDone: () => void }) {
  const [{ may }, { instanceId }] = [useUser(), target];
  const job = useResource<JobReport>(`/jobs/${instanceId}`);
  const definition = useResource<JobDefinition>(`/jobs/${instanceId}/definition`).data;
  const changed = changesInWords(useResource<Changes>(`/jobs/${instanceId}/changes`).data);
  const [[edits, setEdits], [choice, setChoice]] = [useParameterEdits(), useState(NO_OVERRIDE)];

  const given = job.data?.parameters ?? {};
  const notGiven = definition?.parameters.filter(({ name }) => !Object.hasOwn(given, name)) ?? [];
  const slots = [...Object.entries(given).map(slotOfGiven), ...notGiven.map(slotOfDeclared)];
  const override = overrideOf(choice);

  async function restart() {
    await request('POST', `/jobs/${instanceId}/restart`, { json: { ...parametersOf(slots, edits), override } });
    toast(`${titleOf(target)} restarted.`);
    onDone();
  }

  return (
    <FormDialog
      title={`Restart ${titleOf(target)}`}
      verb={override ? 'Restart with override' : 'Restart job'}
      isDestructive={override !== undefined}
      onConfirm={restart}
    >
      {!override && <p>It goes on from its last checkpoint.</p>}
      {changed && <p class="notice warn">{changed} since it last ran. The restart uses what is there now.</p>}
      <Loaded from={job} what="its parameters">
        {(report) => (
          <>
            <ParameterFields slots={slots} edits={edits} onEdit={setEdits} />
            {may.administer && (
              <OverrideFields
                job={report}
                stepNames={stepNamesIn(definition?.flow ?? [])}
                choice={choice}
                onChange={setChoice}
              />
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}

import { useRef, useState } from 'preact/hooks';
import { ParameterFields, parametersOf, slotOfGiven, useParameterEdits } from '../../actions/parameter-fields.js';
import { request } from '../../api/request.js';
import { useAttempt } from '../../api/use-attempt.js';
import { go, jobLink } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { Loaded, Problem } from '../../ui/states.js';
import { FlowGraph } from '../job/graph/flow-graph.js';
import { type JobChoice, useDefinitionOf } from './job-choice.js';

const DUPLICATE = 'ZBT6601E';

/** `earlier` are parameters to begin with. Its secret ones must be typed again. */
export function Submission({
  choice,
  earlier = {},
}: {
  choice: JobChoice;
  earlier?: Readonly<Record<string, string>>;
}) {
  const { may } = useUser();
  const { definition, slots: declared } = useDefinitionOf(choice);
  const given = Object.entries(earlier).map(slotOfGiven);
  const slots = [
    ...given.map(({ name, isSecret }) => ({ name, initial: '', isSecret, isRequired: isSecret })),
    ...declared.filter(({ name }) => !Object.hasOwn(earlier, name)),
  ];
  const [edits, setEdits] = useParameterEdits(given.map(({ name, initial }) => [name, initial]));
  const [[startAt, setStartAt], [allowDuplicate, setAllowDuplicate]] = [useState(''), useState('')];
  const attempt = useAttempt();
  const sent = useRef({ body: '', key: '' });

  async function submit() {
    const json = {
      ...choice,
      ...parametersOf(slots, edits),
      startAt: startAt ? new Date(startAt).toISOString() : undefined,
      allowDuplicate: allowDuplicate || undefined,
    };
    // If the answer is lost and the same is sent again, no second job starts.
    if (sent.current.body !== JSON.stringify(json))
      sent.current = { body: JSON.stringify(json), key: crypto.randomUUID() };
    const headers = { 'Idempotency-Key': sent.current.key };
    go(jobLink((await request<{ instanceId: number }>('POST', '/jobs', { json, headers })).instanceId));
  }

  function onSubmit(event: Event) {
    event.preventDefault();
    void attempt.run(submit);
  }

  return (
    <Loaded from={definition} what="its parameters">
      {({ flow, unavailable }) => (
        <>
          <form class="card padded stack" onSubmit={onSubmit}>
            {unavailable && <p class="notice waiting">{unavailable}</p>}
            <ParameterFields slots={slots} edits={edits} onEdit={setEdits} />
            <TextField
              label="Start at"
              type="datetime-local"
              hint="Leave it empty to start now."
              value={startAt}
              onChange={setStartAt}
            />
            <Problem error={attempt.error}>
              {attempt.error?.isOutage && <p>It is safe to submit it again unchanged: it will start only once.</p>}
            </Problem>
            {may.administer && (attempt.error?.id === DUPLICATE || allowDuplicate) && (
              <TextField
                label="Reason to do the same work again"
                hint="It goes into the audit trail, with your name."
                value={allowDuplicate}
                onChange={setAllowDuplicate}
              />
            )}
            <div>
              <button type="submit" class="primary" aria-busy={attempt.isBusy}>
                Submit job
              </button>
            </div>
          </form>
          {flow.length > 0 && (
            <Card title="Flow">
              <FlowGraph flow={flow} states={new Map()} />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}

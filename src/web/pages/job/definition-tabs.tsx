import { Card } from '../../ui/layout.js';
import { SourceText } from '../../ui/source-text.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Table } from '../../ui/table.js';
import { executionsOf, type JobView } from './job-view.js';

const LANGUAGES = { jsl: 'Job XML', xjcl: 'xJCL', code: 'TypeScript' };

export function DefinitionTab({ definition }: JobView) {
  return (
    <Card title="Definition" aside={definition.data && LANGUAGES[definition.data.language]}>
      <Loaded from={definition} what="the definition">
        {({ text, application, unavailable }) =>
          text === null ? (
            <Empty title="This job has no text">
              {unavailable ?? `It is defined in the code of ${application}. The Steps tab draws its flow.`}
            </Empty>
          ) : (
            <SourceText text={text} />
          )
        }
      </Loaded>
    </Card>
  );
}

export function ParametersTab({ job, execution, definition }: JobView) {
  const given = new Map(Object.entries(execution.parameters));
  const previous = executionsOf(job).find(({ executionId }) => executionId < execution.executionId);
  const before = new Map(Object.entries(previous?.parameters ?? {}));
  const noteOn = (name: string) => {
    if (!previous || before.get(name) === given.get(name)) return '';
    return before.has(name) ? `Was ${before.get(name)}` : 'New at this restart';
  };
  const rows = [
    ...Array.from(given, ([name, value]) => ({ name, value, note: noteOn(name) })),
    ...(definition.data?.parameters ?? [])
      .filter(({ name }) => !given.has(name))
      .map(({ name, default: value }) => ({ name, value, note: value === null ? 'Not given' : 'Default' })),
  ];
  return (
    <Card title="Parameters">
      {rows.length === 0 ? (
        <Empty title="This job has no parameters" />
      ) : (
        <Table
          label="Parameters"
          rows={rows}
          keyOf={({ name }) => name}
          columns={[
            { title: 'Name', cell: ({ name }) => <b>{name}</b> },
            {
              title: 'Value',
              kind: 'wide',
              cell: ({ value, note }) => (
                <>
                  <code class="verbatim">{value}</code>
                  {note && <small class="verbatim">{note}</small>}
                </>
              ),
            },
          ]}
        />
      )}
    </Card>
  );
}

import { useState } from 'preact/hooks';
import { RemoveButton } from '../../actions/remove-button.js';
import { request } from '../../api/request.js';
import type { Items, SavedJobReport, SavedJobSummary } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { link } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { FormDialog, InfoDialog, openDialog } from '../../ui/dialog.js';
import { Check, TextArea, TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { SourceText } from '../../ui/source-text.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/time.js';

const pathOf = (name: string) => `/saved-jobs/${encodeURIComponent(name)}`;

export function SavedJobs() {
  const { may } = useUser();
  const saved = useResource<Items<SavedJobSummary>>('/saved-jobs');
  const buttons = ({ name, job }: SavedJobSummary) => (
    <>
      {job === null && (
        <button type="button" onClick={() => openDialog(<TextDialog name={name} />)}>
          View
        </button>
      )}
      <a class="button" href={link('/submit', { savedJob: name })}>
        Submit
      </a>
      {may.administer && (
        <RemoveButton
          what={`saved job ${name}`}
          path={pathOf(name)}
          effect="Jobs that were submitted from it keep its text."
        />
      )}
    </>
  );
  const add = (
    <button type="button" onClick={() => openDialog(<SaveDialog />)}>
      Save a job
    </button>
  );
  return (
    <Card title="Saved jobs" aside={may.administer && add}>
      <Loaded from={saved} what="the saved jobs">
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="No job is saved">
              A saved job is job XML or xJCL that the repository keeps under a name.
            </Empty>
          ) : (
            <Table<SavedJobSummary>
              label="Saved jobs"
              rows={items}
              keyOf={({ name }) => name}
              columns={[
                { title: 'Name', cell: ({ name }) => <b>{name}</b> },
                { title: 'Application', cell: ({ application }) => application ?? <span class="muted">Any</span> },
                { title: 'Job', cell: ({ job }) => job ?? <span class="muted">Its own text</span> },
                { title: 'Saved by', kind: 'extra', cell: ({ savedBy }) => savedBy },
                { title: 'Saved', kind: 'extra', cell: ({ savedTime }) => <Time at={savedTime} /> },
                may.submit && { title: 'Actions', kind: 'buttons', cell: buttons },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function TextDialog({ name }: { name: string }) {
  return (
    <InfoDialog title={name}>
      <Loaded from={useResource<SavedJobReport>(pathOf(name))} what="its text">
        {({ jobXml }) => <SourceText text={jobXml ?? ''} />}
      </Loaded>
    </InfoDialog>
  );
}

function SaveDialog() {
  const [[name, setName], [application, setApplication]] = [useState(''), useState('')];
  const [[jobXml, setJobXml], [replace, setReplace]] = [useState(''), useState(false)];
  const save = () => request('PUT', pathOf(name), { json: { application: application || undefined, jobXml, replace } });
  return (
    <FormDialog title="Save a job" verb="Save" onConfirm={save}>
      <TextField label="Name" required value={name} onChange={setName} />
      <TextField
        label="Application"
        hint="Leave it empty to let the submitter choose."
        value={application}
        onChange={setApplication}
      />
      <TextArea label="Job XML or xJCL" required value={jobXml} onChange={setJobXml} />
      <Check label="Replace a saved job of this name" checked={replace} onChange={setReplace} />
    </FormDialog>
  );
}

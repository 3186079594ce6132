import { useState } from 'preact/hooks';
import { closeDialog, InfoDialog, openDialog } from '../ui/dialog.js';
import { Segments } from '../ui/fields.js';
import { Facts } from '../ui/layout.js';
import { Time } from '../ui/time.js';
import { perform } from '../ui/toast.js';
import { Logo } from './logo.js';
import { go, jobLink, link, place } from './router.js';
import { SECTIONS } from './sections.js';
import { signOut, useUser } from './session.js';
import { showShortcuts } from './shortcuts.js';
import { setTheme, theme } from './theme.js';

export function TopBar({ version }: { version: string }) {
  const user = useUser();
  const section = `/${place.use().path.split('/')[1]}`;
  return (
    <header class="top-bar">
      <a class="brand" href={link('/')}>
        <Logo /> zbatch
      </a>
      <nav aria-label="Sections">
        {SECTIONS.filter(({ isFor }) => isFor?.(user) ?? true).map(({ title, path }) => (
          <a key={path} href={link(path)} aria-current={path === section ? 'page' : undefined}>
            {title}
          </a>
        ))}
      </nav>
      <FindJob />
      <button
        type="button"
        class="account"
        aria-label={`Account of ${user.name}`}
        onClick={() => openDialog(<Account version={version} />)}
      >
        {user.name}
      </button>
    </header>
  );
}

function FindJob() {
  const [text, setText] = useState('');
  function find(event: Event) {
    event.preventDefault();
    // An instance id, or Compute Grid's id, which ends in one.
    const id = /^(?:#|.+:)?(\d{1,15})$/.exec(text.trim())?.[1];
    go(id ? jobLink(Number(id)) : link('/jobs', { name: text.trim() }));
    setText('');
  }
  return (
    <form class="find" onSubmit={find}>
      <input
        type="search"
        aria-label="Find a job by name or id"
        placeholder="Job name or id"
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
    </form>
  );
}

const THEMES = [
  ['system', 'System'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;

function Account({ version }: { version: string }) {
  const { name, roles, groups, serverId, expires } = useUser();
  function leave() {
    closeDialog();
    void perform(signOut(), 'You are signed out.');
  }
  return (
    <InfoDialog title={name}>
      <Facts
        of={{
          Roles: roles.join(', '),
          Groups: groups.join(', '),
          'Session ends': <Time at={expires} />,
          'Times are in': Intl.DateTimeFormat().resolvedOptions().timeZone,
          Version: version,
          Server: serverId,
        }}
      />
      <div class="row">
        <Segments label="Theme" options={THEMES} value={theme.use()} onChange={setTheme} />
        <button type="button" onClick={showShortcuts}>
          Keyboard shortcuts
        </button>
        <button type="button" onClick={leave}>
          Sign out
        </button>
      </div>
    </InfoDialog>
  );
}

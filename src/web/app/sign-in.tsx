import { useState } from 'preact/hooks';
import type { SessionReport } from '../api/types.js';
import { useAttempt } from '../api/use-attempt.js';
import { TextField } from '../ui/fields.js';
import { useTitle } from '../ui/layout.js';
import { Problem } from '../ui/states.js';
import { Logo } from './logo.js';
import { signIn } from './session.js';

export function SignIn({ method, hasEnded }: { method: SessionReport['signIn']; hasEnded: boolean }) {
  useTitle('Sign in');
  return (
    <main class="sign-in">
      <div class="card padded stack">
        <h1 class="brand">
          <Logo /> Sign in to zbatch
        </h1>
        {hasEnded && <p class="notice warn">Your session has ended. Jobs are not affected.</p>}
        {method === 'link' ? (
          <p>
            Open the newest link that <code>zbatch console</code> has printed in its terminal. Each link works once.
          </p>
        ) : (
          <Credentials byToken={method === 'token'} />
        )}
      </div>
    </main>
  );
}

const TOKEN_HINT = (
  <>
    This server has no users. Its token is in <code>resources/security/token</code>, in the server's folder.
  </>
);

function Credentials({ byToken }: { byToken: boolean }) {
  const [[user, setUser], [secret, setSecret]] = [useState(''), useState('')];
  const attempt = useAttempt();
  function send(event: Event) {
    event.preventDefault();
    void attempt.run(() => signIn(byToken ? { token: secret } : { user, password: secret }));
  }
  return (
    <form class="stack" onSubmit={send} ref={focusFirstField}>
      {!byToken && <TextField label="User" autocomplete="username" required value={user} onChange={setUser} />}
      <TextField
        label={byToken ? 'Token' : 'Password'}
        hint={byToken && TOKEN_HINT}
        type="password"
        autocomplete="current-password"
        required
        value={secret}
        onChange={setSecret}
      />
      <Problem error={attempt.error} />
      <button type="submit" class="primary" aria-busy={attempt.isBusy}>
        Sign in
      </button>
    </form>
  );
}

function focusFirstField(form: HTMLFormElement | null): void {
  // The form is not yet in the document.
  queueMicrotask(() => form?.querySelector('input')?.focus());
}

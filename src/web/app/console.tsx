import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { asApiError, outageSince, sessionEnded } from '../api/request.js';
import type { SessionReport } from '../api/types.js';
import { useResource } from '../api/use-resource.js';
import { closeDialog, DialogHost } from '../ui/dialog.js';
import { Loaded, Problem } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { ToastHost } from '../ui/toast.js';
import { Page } from './page.js';
import { place } from './router.js';
import { UserContext } from './session.js';
import { useShortcuts } from './shortcuts.js';
import { SignIn } from './sign-in.js';
import { TopBar } from './top-bar.js';

/** Also how a page that reads nothing else learns of an outage, and of its end. */
const SESSION_CHECK_MS = 15_000;

export function Console() {
  const [hasEnded, since] = [sessionEnded.use(), outageSince.use()];
  const session = useResource<SessionReport>('/session', {
    everyMs: SESSION_CHECK_MS,
    version: `${since} ${hasEnded}`,
  });
  return (
    <>
      {since !== null && <Disconnected since={since} />}
      <Loaded from={session} what="the console">
        {({ user, signIn, version }) =>
          user ? (
            <UserContext.Provider key={user.name} value={user}>
              <SignedIn version={version} />
            </UserContext.Provider>
          ) : (
            <SignIn method={signIn} hasEnded={hasEnded} />
          )
        }
      </Loaded>
      <ToastHost />
    </>
  );
}

function Disconnected({ since }: { since: number }) {
  return (
    <div class="disconnected" role="alert">
      <strong>Disconnected.</strong> The server has not answered since <Time at={since} />, so what you see may be out
      of date. Trying again…
    </div>
  );
}

function SignedIn({ version }: { version: string }) {
  const main = useRef<HTMLElement>(null);
  const { path } = place.use();
  // A job's tabs are one page.
  const page = path.split('/').slice(0, 3).join('/');
  useShortcuts();
  useLayoutEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
    return closeDialog;
  }, [page]);
  return (
    <>
      <TopBar version={version} />
      <main ref={main} tabIndex={-1}>
        <Guarded key={page} />
      </main>
      <DialogHost />
    </>
  );
}

/** A fault in one page leaves the others usable. */
function Guarded() {
  const [fault] = useErrorBoundary((error) => console.error(error));
  if (!fault) return <Page />;
  return (
    <Problem error={asApiError(`The console could not draw this page: ${fault}`)}>
      <button type="button" onClick={() => location.reload()}>
        Reload
      </button>
    </Problem>
  );
}

import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { request, sessionEnded } from '../api/request.js';
import type { SessionReport } from '../api/types.js';
import { refresh } from '../api/use-resource.js';

export type User = NonNullable<SessionReport['user']>;

export const UserContext = createContext<User | null>(null);

export function useUser(): User {
  const user = useContext(UserContext);
  if (!user) throw new Error('Nobody is signed in.');
  return user;
}

export async function signIn(credentials: { user: string; password: string } | { token: string }): Promise<void> {
  await request('POST', '/session', { json: credentials });
  sessionEnded.set(false);
  refresh();
}

export const signOut = () => request('DELETE', '/session');

/** Spends the token of a link from `zbatch console`, and keeps it out of the history. */
export async function signInByLink(): Promise<void> {
  const token = /^#token=([\w-]+)$/.exec(location.hash)?.[1];
  if (token === undefined) return;
  history.replaceState(null, '', '#/');
  // If it is refused, the sign-in page says how to get another.
  await signIn({ token }).catch(() => {});
}

import { z } from 'zod';
import { ROLES } from '../../../../operator/access.js';
import { permissionsOf, type SessionReport, SIGN_IN_METHODS } from '../../../../operator/console/session-report.js';
import { ownManifest } from '../../../own-package.js';
import { CONSOLE_HEADER, type Session } from '../../../security/browser-sessions.js';
import type { RestDependencies } from '../../dependencies.js';
import { route } from '../../route.js';

const { version } = ownManifest();

const sessionReply = z
  .object({
    signIn: z.enum(SIGN_IN_METHODS).describe("A user and password, the server's token, or a link's token."),
    version: z.string(),
    user: z
      .object({
        name: z.string(),
        groups: z.array(z.string()),
        roles: z.array(z.enum(ROLES)),
        serverId: z.string(),
        expires: z.iso.datetime(),
        may: z.object({
          submit: z.boolean(),
          read: z.enum(['all', 'some']),
          control: z.enum(['all', 'some', 'none']),
          administer: z.boolean(),
          usage: z.boolean(),
        }),
      })
      .nullable(),
  })
  .meta({ id: 'Session' }) satisfies z.ZodType<SessionReport>;

const signInBody = z
  .strictObject({ user: z.string().max(256), password: z.string().max(1024), token: z.string().max(1024) })
  .partial()
  .refine(
    ({ user, password, token }) => (token === undefined ? user && password : (user ?? password) === undefined),
    'give "user" and "password", or else "token"',
  );

function reportOf({ identities, serverId }: RestDependencies, session: Session | undefined): SessionReport {
  if (!session) return { signIn: identities.method, version, user: null };
  const { caller, expires } = session;
  const { name, groups, roles } = caller;
  const user = { name, groups, roles, serverId, expires: expires.toISOString(), may: permissionsOf(caller) };
  return { signIn: identities.method, version, user };
}

export const sessionRoutes = [
  route({
    method: 'GET',
    path: '/session',
    summary: "How to sign in, and who the cookie's user is and what they may do",
    isPublic: true,
    replies: { 200: { description: 'The session, if there is one', json: sessionReply } },
    handle: async ({ ctx, server, sessions }) => reportOf(server, await sessions.current(ctx)),
  }),
  route({
    method: 'POST',
    path: '/session',
    summary: `Sign in, and get a cookie. It needs the header ${CONSOLE_HEADER}`,
    isPublic: true,
    body: signInBody,
    replies: { 200: { description: 'The new session', json: sessionReply } },
    async handle({ ctx, server, sessions, body: { user = '', password = '', token } }) {
      return reportOf(server, await sessions.signIn(ctx, { user, password: token?.trim() ?? password }));
    },
  }),
  route({
    method: 'DELETE',
    path: '/session',
    summary: `Sign out, on every server. It needs the header ${CONSOLE_HEADER}`,
    isPublic: true,
    replies: { 204: { description: 'The session has ended' } },
    handle: ({ ctx, sessions }) => sessions.signOut(ctx),
  }),
];

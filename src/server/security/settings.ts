import type { Role } from '../../operator/access.js';

export interface RegistryUser {
  readonly name: string;
  /** `{hash}…` as `hashPassword` makes it, or else the password itself (`{xor}` already undone). */
  readonly password: string;
}

export interface SafSettings {
  /** The EJBROLE profile of each role. Without them the roles are bound in server.xml. */
  readonly roleProfiles: Readonly<Record<Role, string>> | undefined;
}

export interface Registry {
  /** Set if SAF has the users and groups. Then none are listed here. */
  readonly saf?: SafSettings;
  readonly realm: string;
  /** Whether a user may sign in with the name in any letter case. */
  readonly ignoresCase?: boolean;
  readonly users: readonly RegistryUser[];
  readonly groups: readonly { readonly name: string; readonly members: readonly string[] }[];
}

export interface RoleBinding {
  readonly role: Role;
  readonly users: readonly string[];
  readonly groups: readonly string[];
  /** EVERYONE or ALL_AUTHENTICATED_USERS. Either way a caller has to sign in. */
  readonly everyone: boolean;
}

/** With no registry the server must listen on loopback only, and callers show the token in `tokenFile`. */
export type AuthenticationSettings =
  | { readonly registry: Registry; readonly bindings: readonly RoleBinding[] }
  | { readonly registry?: undefined; readonly tokenFile: string };

export interface KeyStoreSettings {
  /** A PKCS#12 file, or a PEM file with the certificate chain and, unless `keyFile` is set, its key. */
  readonly location?: string;
  readonly keyFile?: string;
  readonly password?: string;
  /** With no `location`, a self-signed `key.pem` and `cert.pem` are made here and kept. */
  readonly generateIn: string;
  /** For the generated certificate, beside localhost, the loopback addresses and this machine's name. */
  readonly hostNames: readonly string[];
}

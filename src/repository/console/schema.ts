export interface ConsoleSchema {
  /** Nothing in a row lets its reader act as the user. */
  CONSOLESESSION: { SESSIONKEY: string; USERNAME: string; SEAL: string; EXPIRES: number };
  /** What an executor tells dispatchers of an application. The last two are JSON. */
  OFFEREDAPPLICATION: { SERVERID: string; AMCNAME: string; JOBNAMES: Buffer; DEFINITIONS: Buffer };
}

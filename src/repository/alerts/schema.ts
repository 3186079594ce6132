import type { Generated } from 'kysely';
import type { AlertKind } from '../../job/alerts.js';
import type { MessageId } from '../../messages/message.js';

/** It outlives a purge, so that one cannot keep an alert from a webhook. */
export interface JobAlertTable {
  ALERTID: Generated<number>;
  /** The same whoever notices what happened. */
  ALERTKEY: string;
  KIND: AlertKind;
  JOBNAME: string;
  AMCNAME: string;
  JOBINSTANCEID: number | null;
  JOBEXECID: number | null;
  STEPNAME: string | null;
  /** JSON: what closes it. */
  REMEDY: string;
  MESSAGEID: MessageId;
  MESSAGETEXT: string;
  RAISEDAT: number;
  CLOSEDAT: number | null;
  /** A server has written it to its message log. */
  ANNOUNCED: number;
}

/** Its times are milliseconds on the database's clock. */
export interface AlertSchema {
  JOBALERT: JobAlertTable;
  /** With no next attempt, it has been delivered or given up. */
  ALERTDELIVERY: { FK_ALERTID: number; WEBHOOK: string; ATTEMPTS: number; NEXTATTEMPT: number | null };
  /** For a webhook or an expected job: up to this time, nothing is left for it to do. */
  ALERTMARK: { MARKKEY: string; MARKEDAT: number };
}

import type { AlertKind } from '../../job/alerts.js';
import type { AlertRecord } from '../../repository/alerts/alerts.js';

export interface AlertReport {
  readonly alertId: number;
  readonly kind: AlertKind;
  /** The work is still late or hung. */
  readonly open: boolean;
  readonly jobName: string;
  readonly application: string;
  /** Null for a job that nobody has submitted. */
  readonly instanceId: number | null;
  readonly executionId: number | null;
  readonly stepName: string | null;
  readonly messageId: string;
  readonly message: string;
  readonly raisedTime: string;
  readonly closedTime: string | null;
}

export function alertReport(alert: AlertRecord): AlertReport {
  const { alertId, kind, jobName, application, instanceId, executionId, stepName, message, closedAt } = alert;
  return {
    alertId,
    kind,
    open: closedAt === null,
    jobName,
    application,
    instanceId,
    executionId,
    stepName,
    messageId: message.id,
    message: message.text,
    raisedTime: new Date(alert.raisedAt).toISOString(),
    closedTime: closedAt === null ? null : new Date(closedAt).toISOString(),
  };
}

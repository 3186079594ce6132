/** For what `usage` and `smf report` group by. */
export const CHARGE_HEADINGS = {
  submitter: 'Submitter',
  application: 'Application',
  accounting: 'Accounting',
  jobClass: 'Class',
  transactionClass: 'Transaction class',
  serviceClass: 'Service class',
  reportClass: 'Report class',
  jobName: 'Job',
  serverId: 'Server',
  instanceId: 'Instance',
};

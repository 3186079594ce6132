/** Why the emulated queue manager cannot start. */
export const emulatorFaults = {
  running: (folder: string) => `it is already running in ${folder}. Stop that one first.`,
  portTaken: (port: number) => `port ${port} is in use. Choose another with --port.`,
  longPath: (path: string) => `the path of its socket, ${path}, is over 107 bytes. Choose a shorter --home.`,
  notBuilt: (output: string) => `it needs Linux, cmake, make, a C compiler and the ibmmq package.\n${output}`,
};

/** What MQ requires of a setting or a message. */
export const mqRules = {
  oneOf: (choices: readonly string[]) => `must be ${choices.join(' or ')}`,
  between: (low: number, high: number) => `must be a whole number from ${low} to ${high}`,
  atMost: (bytes: number) => `must have at most ${bytes} bytes`,
  needs: (other: string) => `has no effect without ${other}`,
  noClient: () => 'must be BINDINGS on z/OS, which has no MQ client',
  queueName: () => 'a name has 1 to 48 letters, digits and . _ / %',
  topic: () => 'a topic has 1 to 10240 bytes',
  propertyName: () => 'a name must be a Java identifier, and no keyword of selectors',
  long: () => 'a long has 64 bits',
  expiry: () => 'it must be a number of milliseconds',
  badHeader: () => 'its MQRFH2 header is damaged',
  characterSet: (ccsid: number) => `the queue manager could not convert it from CCSID ${ccsid} to UTF-8`,
};

/** What to do about an MQI reason code. */
export const mqAdvice: Readonly<Record<number, string>> = {
  2009: 'The queue manager or the network went away.',
  2010: "Raise the channel's MAXMSGL.",
  2030: "Raise the queue's MAXMSGL.",
  2031: "Raise the queue manager's MAXMSGL.",
  2035: 'Check the user and password, and what that user may do.',
  2053: "Start whatever reads the queue, or raise the queue's MAXDEPTH.",
  2058: 'Check queueManager. BINDINGS needs a full MQ installation on this machine.',
  2059: 'Start the queue manager.',
  2085: 'Define the queue, or correct its name.',
  2381: 'Check keyRepository, which is written without .kdb.',
  2393: "Check that sslCipherSuite matches the channel's SSLCIPH.",
  2398: "Check sslPeerName against the queue manager's certificate.",
  2429: 'Only one receiver at a time can use a durable subscription.',
  2538: 'Check the host and port, and that the listener is running.',
  2540: 'Check the name of the channel.',
};

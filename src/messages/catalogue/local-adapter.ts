import { message } from '../message.js';

export const adapterMessages = {
  listening: message(
    'ZBT9501I',
    (name: string, folder: string) => `The local adapter answers as ${name}, in ${folder}.`,
  ),
  notStarted: message(
    'ZBT9502E',
    (name: string, cause: string) =>
      `The local adapter ${name} did not start, and the server runs without it. ${cause}`,
  ),
  notBuilt: message(
    'ZBT9503E',
    (parts: string) =>
      `The local adapter's native parts (${parts}) are not built. Install a C compiler, make and, except on z/OS, cmake. Then run "npm rebuild zbatch".`,
  ),
  nameInUse: message(
    'ZBT9504E',
    (folder: string) => `Another running server holds ${folder}. Give this one another name.`,
  ),
  notOurFolder: message(
    'ZBT9505E',
    (folder: string, cause: string) =>
      `${folder} cannot be used: ${cause}. It must belong to the server's user. Make it so, or name another parent in ZBATCH_ADAPTER_DIR.`,
  ),
  pathTooLong: message(
    'ZBT9506E',
    (path: string) => `${path} is too long for a socket. Name a shorter folder in ZBATCH_ADAPTER_DIR.`,
  ),
  callerRefused: message(
    'ZBT9507W',
    (user: string) =>
      `User ${user} may not use the local adapter. To allow it, add <permit user="${user}"/> to <zosLocalAdapters>.`,
  ),
  connectionFailed: message(
    'ZBT9508W',
    (user: string, cause: string) => `A local connection of ${user} was ended: ${cause}`,
  ),
  tooManyConnections: message(
    'ZBT9509E',
    (perUser: number, perServer: number) => `The limit is ${perUser} connections for a user, and ${perServer} in all.`,
  ),
  badFrame: message('ZBT9510E', () => 'The client broke the protocol.'),
  pong: message(
    'ZBT9511I',
    (server: string, user: string, roles: readonly string[]) =>
      `Server ${server} answers. You are ${user}, with ${roles.length > 0 ? `the roles ${roles.join(', ')}` : 'no role'}.`,
  ),
  fileNotSent: message(
    'ZBT9512E',
    (file: string) => `batchManagerZos did not send ${file}. Name it on the command line.`,
  ),
  noEvents: message(
    'ZBT9513E',
    () =>
      '--queueManagerName needs a server that publishes its events on IBM MQ, with <batchJmsEvents>. Nothing was done.',
  ),
  notSubscribed: message(
    'ZBT9514E',
    (queueManager: string, cause: string) =>
      `Queue manager ${queueManager} cannot be waited on, so nothing was done. ${cause}`,
  ),
  eventsLost: message(
    'ZBT9515W',
    (cause: string) => `The wait goes on at the server, without the queue manager. ${cause}`,
  ),
  stopping: message('ZBT9516E', () => 'The server is stopping.'),
  noService: message(
    'ZBT9517E',
    (name: string, hint: string) =>
      `There is no service "${name}". An application's is named APPLICATION/SERVICE.${hint}`,
  ),
  mayNotInvoke: message(
    'ZBT9518E',
    (user: string) => `User ${user} needs the role batchAdmin or batchSubmitter to call a service.`,
  ),
  serviceFailed: message('ZBT9519E', (name: string, cause: string) => `Service ${name} failed: ${cause}`),
  serviceTooSlow: message(
    'ZBT9520E',
    (seconds: number) =>
      `It took over ${seconds} s, which is the serviceTimeout of <zosLocalAdapters>, and was killed.`,
  ),
  badAnswer: message('ZBT9521E', (found: string) => `It gave ${found}. A service gives bytes, a string or nothing.`),
  badJobRequest: message(
    'ZBT9522E',
    (fault: string) => `The request is not a ZBT-JOB-REQUEST of copybook ZBTJOB: ${fault}`,
  ),
  mayNotHost: message(
    'ZBT9523E',
    (user: string, registration: string) =>
      `User ${user} may not host services as ${registration}. To allow it, add <permit user="${user}" hosts="${registration}"/> to <zosLocalAdapters>.`,
  ),
  noRequest: message('ZBT9524I', () => 'No request came in time.'),
  noHost: message(
    'ZBT9525E',
    (registration: string) =>
      `No program that may host services is registered as ${registration} with the local adapter of the server that runs this job.`,
  ),
  hostRefused: message(
    'ZBT9526E',
    (name: string, text: string) => `Hosted service ${name} refused the request: ${text}`,
  ),
  hostEnded: message(
    'ZBT9527E',
    (name: string) => `The host of ${name} went away before it answered. It may have done the work.`,
  ),
  hostTooSlow: message(
    'ZBT9528E',
    (name: string, seconds: number, wasTaken: boolean) =>
      `Hosted service ${name} did not answer within ${seconds} s. ${wasTaken ? 'It may yet do the work.' : 'No host took the request.'}`,
  ),
  callerGone: message('ZBT9529W', () => 'The job no longer waits for this response.'),
  needsAdapter: message(
    'ZBT9530E',
    () => 'A hosted service can be called only on a server that has <zosLocalAdapters>.',
  ),
  badHostedCall: message(
    'ZBT9531E',
    () =>
      'callHosted takes a name of the form REGISTRATION/SERVICE, a Uint8Array, and a timeoutMs of 1 to 2147483647 if any.',
  ),
  emptyPermit: message('ZBT9532E', () => 'A <permit> names a user or a group. For everybody, write user="*".'),
  noStandIn: message(
    'ZBT9534E',
    (name: string, hint: string) => `The option "hosted" has no stand-in for ${name}.${hint}`,
  ),
  serviceOutput: message('ZBT9533I', (name: string, text: string) => `${name}: ${text}`),
};

/** The C library and batchManagerZos print these. `npm run generate` writes them to native/client/texts.h. */
export const nativeMessages = {
  noServer: message(
    'ZBT9550E',
    (name: string, folder: string, cause: string) =>
      `No server answers as ${name} in ${folder}: ${cause}. Check that it runs, has <zosLocalAdapters>, and has the same ZBATCH_ADAPTER_DIR.`,
  ),
  notAnswering: message('ZBT9551E', (name: string) => `Server ${name} does not answer. No request was sent.`),
  unguarded: message(
    'ZBT9552E',
    (folder: string) =>
      `Another user could put a false server in ${folder}, which they own or can write to. Mend its owner and mode.`,
  ),
  noAccess: message(
    'ZBT9553E',
    (name: string) =>
      `This user may not use the local adapter of ${name}. It needs a <permit> in that server's <zosLocalAdapters>.`,
  ),
  serverFull: message('ZBT9554E', (name: string) => `Server ${name} cannot take another connection. Its log says why.`),
  otherVersion: message(
    'ZBT9555E',
    (name: string) => `Server ${name} speaks another version of the protocol. Use the client that came with it.`,
  ),
  noSegment: message(
    'ZBT9556E',
    (name: string, cause: string) =>
      `The shared memory of ${name} cannot be attached: ${cause}. Client and server must share an IPC namespace.`,
  ),
  noResources: message('ZBT9557E', (cause: string) => `No socket can be made: ${cause}.`),
  connectionLost: message('ZBT9558E', (name: string) => `The connection to ${name} was lost.`),
  timedOut: message('ZBT9559E', (name: string) => `Server ${name} did not answer in time.`),
  outcomeUnknown: message(
    'ZBT9560W',
    () =>
      'The command may have been carried out, and its job may still be running. Look with status or listJobs before you repeat it.',
  ),
  tooBig: message('ZBT9561E', () => 'A request or response, or a command with its files, is at most 4 MiB.'),
  notRegistered: message('ZBT9562E', (name: string) => `Nothing is registered as "${name}" in this process.`),
  registered: message('ZBT9563E', (name: string) => `"${name}" is already registered in this process.`),
  tooManyRegistrations: message('ZBT9564E', () => 'A process has at most 32 registrations.'),
  poolFull: message('ZBT9565E', (name: string) => `Every connection that "${name}" may have is in use.`),
  inUse: message(
    'ZBT9566E',
    (name: string) => `"${name}" has connections in use. Release them, or unregister with flag 1.`,
  ),
  badHandle: message('ZBT9567E', () => 'The connection handle is not valid, or has been released.'),
  wrongState: message('ZBT9568E', () => 'The connection is not in the state for this call.'),
  badArea: message('ZBT9569E', () => 'A length is negative, or its pointer is null.'),
  badWait: message('ZBT9570E', () => 'A wait is negative.'),
  badServiceName: message('ZBT9571E', () => "A service's name has 1 to 256 characters."),
  bufferTooSmall: message('ZBT9572E', () => 'The data is longer than the area for it.'),
  badRequestType: message('ZBT9573E', () => 'A request type is 1 or 2.'),
  badNames: message(
    'ZBT9574E',
    () => "Each part of a server's name has 1 to 8 letters, digits or @ # $ _ -, and a registration has a name.",
  ),
  badPoolSize: message('ZBT9575E', () => 'The most connections are 1 to 256, and no fewer than the least.'),
  noTransactions: message('ZBT9576E', () => "A call cannot join the caller's transaction. Register without flag 2."),
  builtWithoutMq: message(
    'ZBT9577E',
    () =>
      'batchManagerZos was built without the headers of IBM MQ. Install ibmmq, or on z/OS set MQ_HLQ, and run "npm rebuild zbatch".',
  ),
  noMqLibrary: message('ZBT9578E', () => 'libmqm_r.so cannot be loaded. Put its folder on LD_LIBRARY_PATH.'),
  mqRefused: message('ZBT9579E', (verb: string, reason: string) => `${verb} failed with reason ${reason}.`),
};

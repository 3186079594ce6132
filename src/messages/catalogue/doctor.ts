import { message } from '../message.js';

const BUILD_TOOLS = 'a C compiler, make and CMake (apt-get install gcc libc6-dev make cmake)';

/** What to do about a check that has not passed. */
export const doctorMessages = {
  node: message('ZBT8801E', (wanted: string) => `Install Node.js ${wanted} or later.`),
  home: message('ZBT8802E', () => 'Give this user the right to write there, or choose another folder.'),
  homeOpen: message(
    'ZBT8803W',
    (folder: string) => `Job parameters and logs are kept there. Close it with: chmod o-rwx ${folder}`,
  ),
  sqlite: message(
    'ZBT8804W',
    () =>
      'For SQLite, install g++, make and python3, and run: npm install better-sqlite3. ' +
      'After a change of Node.js, run: npm rebuild better-sqlite3',
  ),
  pg: message('ZBT8805E', () => 'pg comes with zbatch, so the install is damaged. Install zbatch again.'),
  ibmDb: message(
    'ZBT8806W',
    () => 'For Db2, run: npm install ibm_db. With a Db2 client of your own, set IBM_DB_HOME to it first.',
  ),
  ibmmq: message('ZBT8807W', () => 'For IBM MQ, run: npm install ibmmq'),
  mqLibrary: message(
    'ZBT8808W',
    () => "For IBM MQ, install IBM's MQ client under /opt/mqm, or add the folder of libmqm_r.so to LD_LIBRARY_PATH.",
  ),
  buildTools: message('ZBT8809W', () => `To build the addons, install ${BUILD_TOOLS}.`),
  addon: message(
    'ZBT8810W',
    (feature: string) => `For ${feature}, install ${BUILD_TOOLS}, and run: npm rebuild zbatch`,
  ),
  mqiAddon: message(
    'ZBT8811W',
    () =>
      'It reaches IBM MQ on z/OS, and elsewhere ibmmq does. It needs the build tools, the MQ library and its ' +
      'headers (ibmmq has them; on z/OS set MQ_HLQ). Then run: npm rebuild zbatch',
  ),
  gnuCobol: message('ZBT8812W', () => 'For COBOL, install GnuCOBOL 3: apt-get install gnucobol'),
  configuration: message('ZBT8813E', (file: string) => `Correct ${file}. "zbatch validate" lists every fault.`),
  configurationWarnings: message('ZBT8814W', () => 'The server starts, but ignores or changes what is named here.'),
  database: message(
    'ZBT8815E',
    () => 'Check that the database is up, and its address, user and password, and that its driver is installed.',
  ),
  dataSourceFile: message('ZBT8817E', (file: string) => `Correct ${file}, which maps each name to a URL.`),
  queueManager: message(
    'ZBT8816E',
    () => 'Check that the queue manager and its listener are up, and the channel, user and queue names in server.xml.',
  ),
};

export { checkReaderRestart, checkWriterRestart, type RestartCheck, type WriterRestartCheck } from './check-restart.js';

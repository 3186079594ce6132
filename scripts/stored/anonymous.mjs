// Loaded first by each process that writes a fixture, so that none stores this machine's name, user or boot id.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

const [user, read] = [os.userInfo(), fs.readFileSync];
os.hostname = () => 'batch1';
os.userInfo = () => ({ ...user, username: 'batch' });
fs.readFileSync = (file, options) => (file === '/proc/sys/kernel/random/boot_id' ? 'boot1' : read(file, options));
syncBuiltinESMExports();

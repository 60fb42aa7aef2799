import { spawnSync } from 'node:child_process';
import { statfsSync } from 'node:fs';
import { root, setUp } from './setup.js';

await setUp();

// The tests make and delete a hundred databases, which is much quicker in memory.
const MEMORY = '/dev/shm';
const room = process.platform === 'linux' && !process.env.TMPDIR ? statfsSync(MEMORY) : undefined;
if (room && room.bavail * room.bsize > 8 * 2 ** 30) process.env.TMPDIR = MEMORY;

const jest = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning', 'node_modules/jest/bin/jest.js'];
const { status } = spawnSync(process.execPath, [...jest, ...process.argv.slice(2)], { cwd: root, stdio: 'inherit' });
process.exitCode = status ?? 1;

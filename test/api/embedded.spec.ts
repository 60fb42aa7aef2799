import { temporaryFolder } from '../support/process.js';
import { type Server, startServer } from '../support/server.js';
import { loadSuites } from './suites.js';

const server = {} as Server;
const folder = temporaryFolder();

beforeAll(async () => {
  Object.assign(server, await startServer(['--data-dir', folder.path]));
});

afterAll(async () => {
  await server.stop?.();
  folder.remove();
});

(await loadSuites())(server);

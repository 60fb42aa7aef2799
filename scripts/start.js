import { setUp } from './setup.js';

await setUp();
process.argv.splice(2, 0, 'serve');
await import('../bin/phrasebook.js');

// Sends requests that schemathesis generates from /openapi.json to a server of its own, and fails on a 5xx or on an
// answer outside the schema. `npm run fuzz -- [options of schemathesis run]`; SCHEMATHESIS names the program.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api.js';
import { temporaryFolder } from '../support/process.js';
import { startServer } from '../support/server.js';

const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
];

// Made-up names would almost always end at a 404, so most requests name things that exist.
const CONFIG = `
[dictionaries]
types = { values = ["book"] }
ids = { values = ["b1", "b2", "b3"] }
locales = { values = ["de", "fr", "de-CH"] }
versions = { values = ["*"] }
tokens = { values = ["1"] }
cursors = { values = [""] }
fields = { values = ["name"] }

[parameters]
"path.type" = { dictionary = "types", probability = 0.9 }
"path.id" = { dictionary = "ids", probability = 0.9 }
"path.locale" = { dictionary = "locales", probability = 0.9 }
"query.locale" = { dictionary = "locales", probability = 0.9 }
"header.If-Match" = { dictionary = "versions", probability = 0.9 }
"header.Consistency-Token" = { dictionary = "tokens", probability = 0.9 }
"query.type" = { dictionary = "types", probability = 0.9 }
"query.to" = { dictionary = "locales", probability = 0.9 }
"query.from" = { dictionary = "locales", probability = 0.9 }
"query.cursor" = { dictionary = "cursors", probability = 0.8 }
"query.sort" = { dictionary = "fields", probability = 0.8 }
"query.field" = { dictionary = "fields", probability = 0.8 }
"query.fields" = { dictionary = "fields", probability = 0.8 }

# The type that the other requests use keeps its fields.
[[operations]]
include-operation-id = "putType"
parameters = { "path.type" = "scratch" }
`;

const folder = temporaryFolder();
const {
  api,
  url,
  stop,
  process: server,
} = await startServer(['--data-dir', join(folder.path, 'data'), '--log-level', 'error']);
try {
  const attributes = { price: { type: 'number' }, sequel: { type: 'reference', to: 'book' } };
  ok(await api.put('/v1/types/book', { fields: { name: {}, blurb: { format: 'html' } }, attributes }));
  await api.seed('book', {
    b1: { en: 'Book', de: 'Buch', attributes: { price: 12, sequel: 'b2' } },
    b2: { en: 'Pen', de: 'Stift', fr: 'Stylo' },
    b3: { de: 'Heft' },
  });
  writeFileSync(join(folder.path, 'schemathesis.toml'), CONFIG);

  const options = ['--checks', CHECKS.join(), '--max-examples', '50', '--seed', '1', '--request-timeout', '40'];
  const program = process.env.SCHEMATHESIS ?? 'schemathesis';
  const run = spawn(program, ['run', `${url}/openapi.json`, ...options, ...process.argv.slice(2)], {
    cwd: folder.path,
    stdio: 'inherit',
  });
  const [code] = await once(run, 'exit').catch(() => {
    console.error(`Cannot run ${program}. Install it with: pip install schemathesis`);
    return [1];
  });
  process.exitCode = code;
  console.error(server.stderr);
} finally {
  await stop();
  folder.remove();
}

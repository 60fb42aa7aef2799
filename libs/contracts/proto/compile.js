// Writes descriptors.binpb, which the server hands out by reflection. Run it after changing lookup.proto.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { protoPath as healthProto } from 'grpc-health-check';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const buf = createRequire(import.meta.url).resolve('@bufbuild/buf/bin/buf');

const build = (...input) =>
  execFileSync(process.execPath, [buf, 'build', ...input, '--as-file-descriptor-set', '--exclude-source-info', '-o-']);

/** Two encoded sets, one after the other, are the set of the files of both. */
export function compile() {
  return Buffer.concat([
    build(here('.'), '--path', here('phrasebook/v1')),
    build(healthProto.replace(/health.v1.health\.proto$/, '')),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(here('descriptors.binpb'), compile());

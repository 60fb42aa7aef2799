import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { loadSync, type PackageDefinition, type ServiceDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { protoPath as healthProto } from 'grpc-health-check';
import protobuf from 'protobufjs';
import { type Encoded, rpcs } from './rpcs.js';

const root = dirname(createRequire(import.meta.url).resolve('phrasebook/package.json'));
const folder = join(root, 'libs/contracts/proto');

const FILES = ['phrasebook/v1/lookup.proto', 'phrasebook/internal/v1/ports.proto', healthProto];

let definition: PackageDefinition | undefined;

export function loadProtos(): PackageDefinition {
  if (definition) return definition;
  definition = loadSync(FILES, { includeDirs: [folder], defaults: true });
  for (const rpc of Object.values(rpcs)) {
    const method = (definition[rpc.service] as ServiceDefinition)[rpc.method]!;
    const serialize = method.responseSerialize;
    // Two encodings, one after the other, are one message with the fields of both.
    method.responseSerialize = (response: Partial<Encoded>) =>
      response.encoded ? Buffer.concat([serialize(response), response.encoded]) : serialize(response);
  }
  return definition;
}

/**
 * Describes the public services among `served`. The descriptors that proto-loader derives misname map entries and
 * leave out imports, which Go and Python refuse, so ours are those that `npm run proto` compiles.
 */
export function createReflection(served: string[]): ReflectionService {
  const reader = protobuf.Reader.create(readFileSync(join(folder, 'descriptors.binpb')));
  const fileDescriptorProtos: Uint8Array[] = [];
  // A FileDescriptorSet has one field: its files.
  while (reader.pos < reader.len && reader.uint32()) fileDescriptorProtos.push(reader.bytes());
  return new ReflectionService({ compiled: { fileDescriptorProtos } } as unknown as PackageDefinition, {
    services: served,
  });
}

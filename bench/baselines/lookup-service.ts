import { fileURLToPath } from 'node:url';
import { loadPackageDefinition, type ServiceClientConstructor } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';

const file = fileURLToPath(new URL('../../libs/contracts/proto/phrasebook/v1/lookup.proto', import.meta.url));
const { phrasebook } = loadPackageDefinition(loadSync(file, { defaults: true })) as unknown as {
  phrasebook: { v1: { Lookup: ServiceClientConstructor } };
};

export const { Lookup } = phrasebook.v1;

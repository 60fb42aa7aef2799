import type { INestApplication } from '@nestjs/common';
import type { Settings } from '../settings/index.js';

export interface GrpcListener {
  address: string;
  /** Stops taking calls, and resolves once those in hand are answered. */
  drain(): Promise<void>;
}

export async function listenGrpc(_app: INestApplication, _settings: Settings): Promise<GrpcListener | undefined> {
  return undefined;
}

import type { Bus, Log } from './bus.js';
import { InProcessBus } from './in-process-bus.js';

export interface BusSettings {
  kafkaBrokers?: string[] | undefined;
}

export function createBus(_settings: BusSettings, _log: Log): Bus {
  return new InProcessBus();
}

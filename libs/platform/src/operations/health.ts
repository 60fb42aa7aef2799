import { Injectable } from '@nestjs/common';
import { within } from './within.js';

const CHECK_MS = 2000;

/** What must work for this process to be given traffic. */
@Injectable()
export class Health {
  /** Set once the process has been asked to stop. */
  stopping = false;
  private readonly checks = new Map<string, () => Promise<unknown>>();
  private checking: Promise<string[]> | undefined;

  /** `check` rejects while the thing is down. */
  require(name: string, check: () => Promise<unknown>): void {
    this.checks.set(name, check);
  }

  /** Anyone may ask, so those who ask together share one round of checks. */
  failing(): Promise<string[]> {
    return (this.checking ??= this.check().finally(() => (this.checking = undefined)));
  }

  private async check(): Promise<string[]> {
    const results = await Promise.allSettled([...this.checks.values()].map((check) => within(CHECK_MS, check())));
    return [...this.checks.keys()].filter((_, index) => results[index]?.status === 'rejected');
  }
}

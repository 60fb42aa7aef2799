import { Injectable } from '@nestjs/common';

/** What must work for this process to be given traffic. */
@Injectable()
export class Health {
  private readonly checks = new Map<string, () => Promise<unknown>>();

  /** `check` rejects while the thing is down. */
  require(name: string, check: () => Promise<unknown>): void {
    this.checks.set(name, check);
  }

  async failing(): Promise<string[]> {
    const results = await Promise.all(
      [...this.checks].map(([name, check]) =>
        check().then(
          () => [],
          () => [name],
        ),
      ),
    );
    return results.flat();
  }
}

import type { Process } from '../process.js';
import { eventually } from '../wait.js';

/** One process of a cluster. It keeps its ports from one start to the next. */
export class Replica {
  process!: Process;

  constructor(
    readonly name: string,
    readonly url: string,
    private readonly launch: () => Process,
  ) {}

  get running(): boolean {
    return this.process?.child.exitCode === null && this.process.child.signalCode === null;
  }

  /** Resolves once it listens. It may not be ready, if what it needs is down. */
  async start(): Promise<void> {
    if (this.running) return;
    const process = (this.process = this.launch());
    await eventually(async () => !this.running || (await this.health('live')) > 0, 120_000);
    if (!this.running) throw new Error(`${this.name} exited with ${await process.exited}:\n${process.stderr}`);
  }

  async ready(): Promise<void> {
    await eventually(async () => (await this.health('ready')) === 200);
  }

  /** Asks it to stop, and gives its exit code. */
  async stop(): Promise<number | null> {
    await this.resume();
    return this.process.stop();
  }

  async kill(): Promise<void> {
    await this.process?.stop('SIGKILL');
  }

  async pause(): Promise<void> {
    this.process.child.kill('SIGSTOP');
  }

  async resume(): Promise<void> {
    this.process.child.kill('SIGCONT');
  }

  private async health(probe: string): Promise<number> {
    const response = await fetch(`${this.url}/health/${probe}`, { signal: AbortSignal.timeout(10_000) });
    await response.arrayBuffer();
    return response.status;
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection } from './connection.js';

/** More would save little, and leave them waiting for one another while other connections are free. */
const SEATS = 4;

interface Passenger {
  run(connection: Connection): Promise<unknown>;
  reject(error: unknown): void;
}

/** Sends the statements of one turn of the event loop over one connection, which wakes the database once for all. */
export class SharedTrips {
  /** Those who wait for a connection, beyond the one of each trip that the pool counts. */
  waiting = 0;
  private boarding: Passenger[] | undefined;

  constructor(private readonly borrow: (work: (connection: Connection) => Promise<unknown>) => Promise<unknown>) {}

  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      if (this.boarding && this.boarding.length < SEATS) this.waiting++;
      else void this.depart((this.boarding = []));
      this.boarding.push({ run: (connection) => connection.prepared<Row>(text, values).then(resolve), reject });
    });
  }

  private async depart(passengers: Passenger[]): Promise<void> {
    await nextTurn();
    if (this.boarding === passengers) this.boarding = undefined;
    let others = passengers.length - 1;
    const stopWaiting = (): void => {
      this.waiting -= others;
      others = 0;
    };
    await this.borrow(async (connection) => {
      stopWaiting();
      const answers = passengers.map(({ run }) => run(connection));
      await Promise.all(answers.map((answer, seat) => answer.catch(passengers[seat]!.reject)));
      // Each has its own answer by now. A failure also tells the pool whether the connection is still good.
      await Promise.all(answers);
    }).catch((error: unknown) => {
      stopWaiting();
      for (const { reject } of passengers) reject(error);
    });
  }
}

import { type AttributeOptions, Problem, quote } from '#contracts';
import { type Cell, textOf } from '../table/table.js';
import { AS_STRING, type Reading } from './readings.js';

interface Sample {
  line: number;
  cell: Cell;
}

interface Candidate {
  reading: Reading;
  fits: number;
  firstMisfit?: Sample;
}

/** $12, 12 kg, (3), 31 May 2024, May 31 */
const NEAR_MISS = /^\s*(?:[-(\p{Sc}] ?|\p{L}{3,9}\.? )?\p{Nd}.{0,20}$/u;

/** Tries every reading on every value of a column, so that one clear value, such as 31/01/2024, settles the rest. */
export class AttributeInference {
  private readonly candidates: Candidate[];
  private values = 0;
  private nearMisses = 0;
  /** For each type, the first value that two of its readings understand differently. */
  private readonly disputes = new Map<Reading['type'], Sample>();

  constructor(
    private readonly header: string,
    readings: Reading[],
    private readonly known: AttributeOptions | undefined,
  ) {
    this.candidates = readings
      .filter(({ type }) => type === (known?.type ?? type))
      .map((reading) => ({ reading, fits: 0 }));
  }

  observe(cell: Cell, line: number): void {
    this.values++;
    if (NEAR_MISS.test(textOf(cell))) this.nearMisses++;
    let previous: { type: string; value: unknown } | undefined;
    for (const candidate of this.candidates) {
      const { type, read } = candidate.reading;
      const value = read(cell);
      if (value === undefined) {
        candidate.firstMisfit ??= { line, cell };
        continue;
      }
      candidate.fits++;
      if (previous?.type === type && previous.value !== value && !this.disputes.has(type))
        this.disputes.set(type, { line, cell });
      previous = { type, value };
    }
  }

  conclude(): { reading: Reading; note?: string | undefined } {
    const [best, rival] = this.candidates.toSorted((a, b) => b.fits - a.fits);
    if (!best || (this.values === 0 && !this.known)) return { reading: AS_STRING };
    const { reading, firstMisfit } = best;
    if (firstMisfit && !this.known) return { reading: AS_STRING, note: this.whyStrings(best, firstMisfit) };
    const dispute = this.disputes.get(reading.type);
    const isOpen = rival?.reading.type === reading.type && (rival.fits === best.fits || firstMisfit !== undefined);
    if (dispute && isOpen) throw this.ambiguity(dispute, [reading, rival.reading]);
    return { reading };
  }

  /** Said only of a column that its owner may have meant as something else. */
  private whyStrings({ reading, fits }: Candidate, { line, cell }: Sample): string | undefined {
    const start = `The column ${quote(this.header)} is read as strings, because ${quote(textOf(cell))} in line ${line}`;
    if (fits * 2 >= this.values) return `${start} is not a ${reading.type} like others in it.`;
    return this.nearMisses * 2 > this.values ? `${start} is not a plain number or a date in digits.` : undefined;
  }

  private ambiguity({ line, cell }: Sample, readings: Reading[]): Problem {
    const meanings = readings.map(({ read, flag }) => `${read(cell)} (${flag})`).join(' or ');
    const value = `${quote(textOf(cell))} in the column ${quote(this.header)}`;
    return new Problem('unreadable', `Line ${line}: ${value} can mean ${meanings}. Give the option that is right.`);
  }
}

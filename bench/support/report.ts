export interface Result {
  work: string;
  unit: 'a second' | 'ms' | 's' | 'MB';
  product: number;
  against: string;
  baseline: number;
  /** The ratio of product to baseline that must hold. A figure without one is for information. */
  target?: { atLeast: number } | { atMost: number };
}

const number = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

/** How many times better than its target a result is. Below 1 is a miss. */
export function margin({ product, baseline, target }: Result): number | undefined {
  return target && ('atLeast' in target ? product / baseline / target.atLeast : target.atMost / (product / baseline));
}

export function tableRow(result: Result): string {
  const { work, unit, product, against, baseline, target } = result;
  const goal = target ? ('atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`) : '';
  const verdict = target ? (margin(result)! >= 1 ? 'met' : '**missed**') : '';
  const cells = [
    work,
    `${number(product)} ${unit}`,
    `${against}: ${number(baseline)} ${unit}`,
    number(product / baseline),
    goal,
    verdict,
  ];
  return `| ${cells.join(' | ')} |`;
}

export function table(results: Result[]): string {
  return [
    '| Work | Phrasebook | Baseline | Ratio | Target | |',
    '|---|---|---|---|---|---|',
    ...results.map(tableRow),
  ].join('\n');
}

/** Horizontal bars on a linear scale, as SVG. */
export function chart(title: string, bars: { label: string; value: number; isProduct: boolean }[]): string {
  const longest = Math.max(...bars.map(({ value }) => value));
  const rows = bars.map(({ label, value, isProduct }, index) => {
    const [y, width] = [46 + index * 32, Math.max(1, Math.round((value / longest) * 400))];
    return `<text x="220" y="${y + 16}" text-anchor="end">${label}</text>
<rect x="230" y="${y}" width="${width}" height="22" fill="${isProduct ? '#1971c2' : '#adb5bd'}"/>
<text x="${238 + width}" y="${y + 16}">${number(value)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 ${56 + bars.length * 32}" font-family="sans-serif" font-size="14" fill="#212529">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-weight="bold">${title}</text>
${rows.join('\n')}
</svg>\n`;
}

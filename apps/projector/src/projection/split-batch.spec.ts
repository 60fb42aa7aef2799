import { splitBatch } from './split-batch.js';

const batch = (lanes: number[], length = 1000) =>
  Array.from({ length }, (_, position) => ({ lane: lanes[position % lanes.length]!, position }));
const inLane = (changes: ReturnType<typeof batch>, lane: number) => changes.filter((change) => change.lane === lane);

test('balances the parts, and keeps each lane whole and in order in one of them', () => {
  const changes = batch([1, 1, 5, 9]);
  expect(splitBatch(changes)).toEqual([inLane(changes, 1), [...inLane(changes, 5), ...inLane(changes, 9)]]);
});

test.each([
  ['is small', batch([1, 2], 199)],
  ['has one lane', batch([3])],
  ['holds a definition', batch([0, 1, 2])],
])('leaves a batch whole that %s', (_, changes) => {
  expect(splitBatch(changes)).toEqual([changes]);
});

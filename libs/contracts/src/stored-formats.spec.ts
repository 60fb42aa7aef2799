// Stored data and issued tokens depend on these values. If one of these tests fails, the code is wrong, not the test.
import { digestOf } from './digest.js';
import { formatToken, laneOf, mergeTokens, parseTokens, streams } from './index.js';

test('a source digest is the start of its SHA-256', () => {
  expect(['abc', '', undefined].map(digestOf)).toEqual(['sba7816bf8f01cfea', 'se3b0c44298fc1c14', 'se3b0c44298fc1c14']);
});

test('streams keep their names and lanes', () => {
  expect(streams.translation('book', 'a/b', 'de').name).toBe('translation/book/a/b/de');
  expect(['1', '2', 'ü', '😀', 'a/b'].map((id) => laneOf('book', id))).toEqual([6, 13, 2, 9, 8]);
});

test('tokens keep their form, and merge by lane', () => {
  expect(formatToken({ c: 36, a: 2, Q: 1 })).toBe('1.Q1.a2.c10');
  expect(parseTokens(' 1.a2.c10 , 1.a3,')).toEqual({ a: 3, c: 36 });
  expect(mergeTokens(['1.a2.c10', '1.a3.B1'])).toBe('1.B1.a3.c10');
  for (const token of ['2.a1', '1.z1', '1.a', '1.a-1', 'a1'])
    expect(() => parseTokens(token)).toThrow('not a consistency token');
});

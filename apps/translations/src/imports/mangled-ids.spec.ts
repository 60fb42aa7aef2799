import { likelyCause, paddedForms } from './mangled-ids.js';

test.each([
  ['7', 'leading or trailing zeros'],
  ['1,1', 'leading or trailing zeros'],
  ['4,00638E+12', 'shortened a long number'],
  ['1234567890123450000', 'more than 15 digits'],
  ['01-Mar', 'made a date'],
  ['01. Mär', 'made a date'],
  ['3/1/2024', 'made a date'],
  ['b1 ', 'a space'],
])('%j shows what happened to it', (id, cause) => {
  expect(likelyCause(id, undefined)).toContain(cause);
});

test('an ordinary id is not blamed on a spreadsheet', () => {
  expect(['b1', 'sku-12', 'a/b'].map((id) => likelyCause(id, undefined))).toEqual([undefined, undefined, undefined]);
});

test('only a plain number can have lost zeros', () => {
  expect(paddedForms('123456789012')).toEqual(['0123456789012', '00123456789012']);
  expect(['07', 'a7', '1'.repeat(20)].flatMap(paddedForms)).toEqual([]);
});

import { expect, it } from 'vitest';
import { narrow, term, typingAt } from './terms';

it.each([
  ['lev', { start: 0, partial: 'lev' }],
  ['a -service:bil', { start: 11, key: 'service', partial: 'bil' }],
  ['(level:>=wa', { start: 9, key: 'level', partial: 'wa' }],
  ['browser:"Mobile Sa', { start: 8, key: 'browser', partial: 'Mobile Sa' }],
  ['"timed ou', undefined],
  ['"see level:err', undefined],
])('knows what is being typed in %s', (text, typing) => {
  expect(typingAt(text)).toEqual(typing);
});

it('quotes whatever the query language would read as more than a value', () => {
  expect(['plain-1.0', 'a b', 'x*', '>1', 'OR', 'say "hi" \\', ''].map((value) => term('k', value))).toEqual([
    'k:plain-1.0',
    'k:"a b"',
    'k:"x*"',
    'k:">1"',
    'k:"OR"',
    'k:"say \\"hi\\" \\\\"',
    'k:""',
  ]);
});

it('narrows both sides of an OR, and adds no term twice', () => {
  expect(narrow('a OR b', 'k:v')).toBe('(a OR b) k:v');
  expect(narrow('a k:v', 'k:v')).toBe('a k:v');
});

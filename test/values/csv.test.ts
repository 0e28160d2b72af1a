import { test } from 'node:test';
import { parseCsv } from '../../src/values/csv.ts';
import { assertGives } from '../support/table.ts';

test('the delimiter is the declared one, or the one that fits most rows', () => {
  assertGives(parseCsv, [
    ['', []],
    ['"sep=|"\na|b\n1|2', [{ a: '1', b: '2' }]],
    ['a\nsep=|\n', [{ a: 'sep=|' }]],
    ['a;x,b,c\n1;y,2,3', [{ 'a;x': '1;y', b: '2', c: '3' }]],
    [
      'a,x,y;b\n1;2\n3;4',
      [
        { 'a,x,y': '1', b: '2' },
        { 'a,x,y': '3', b: '4' },
      ],
    ],
  ]);
});

test('cells keep their spaces and stray quotes, unless the header shows that the spaces were typed', () => {
  assertGives(parseCsv, [
    [' a ,b, c\n 1,5" , 3', [{ a: ' 1', b: '5" ', c: ' 3' }]],
    ['a\n 1 \n  \n', [{ a: ' 1 ' }]],
    ['Title\n\na, b\n1, 2', [{ a: '1', b: '2' }]],
    ['Title,\na, b\n1, 2', [{ a: '1', b: '2' }]],
    ['Title\na,b, c\n1,2,3', [{ a: '1', b: '2', c: '3' }]],
    ['Title\na,2020\n1,2', [{ a: '1', 2020: '2' }]],
    ['a,,b,,\n1,,2', [{ a: '1', b: '2' }]],
  ]);
});

test('a row that would lose data is refused at its line', () => {
  const refusalOf = (text: string) => {
    try {
      return parseCsv(text);
    } catch ({ line, message }) {
      return `${line}: ${message}`;
    }
  };
  assertGives(refusalOf, [
    ['a,,b\n1,2,3', '1: column 2 has data but no name'],
    ['a,b\n1,2\n1,2,,3', '3: this row has 4 cells, and the header 2'],
    ['sep=;\na;b\n1', '3: this row has 1 cell, and the header 2'],
    ['sep=;\n"a', '2: a quote is not closed'],
  ]);
});

import test from 'ava';
import { indicesAmong, isPattern, numbered } from '../../dist/video/numbered.js';

test('only %d or %0Nd in the file’s own name is a pattern', (t) => {
  t.is(numbered('my%20dir/%d/f%03d.png', 7), 'my%20dir/%d/f007.png');
  t.is(numbered('my%20draft-%d.png', 7), 'my%20draft-7.png');
  t.is(numbered('100%done/c.ckpt', 7), '100%done/c-0007.ckpt');
  t.deepEqual(['%d/a.png', 'a%20d.png', 'a%04d.png'].map(isPattern), [false, false, true]);
  t.deepEqual(indicesAmong('x/f%02d5.png', ['f075.png', 'F1235.PNG', 'f75.png', 'g075.png']), [7, 123]);
});

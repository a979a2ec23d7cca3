// Files as people and other programs save them. Each fault must be named for what it is.
import test from 'ava';
import { TRIANGLE_OBJ } from '../loading/support.js';
import { load } from '../support/foreign-scenes.js';

const problemOf = async (files) => (await load(files)).problems.join();
const ball = (radius) => ({ 's.json': `{"shapes": [{"type": "sphere", "radius": ${radius}}]}` });

test('what Python writes and JSON lacks is named', async (t) => {
  for (const word of ['NaN', 'Infinity', '-Infinity']) {
    t.is(await problemOf(ball(word)), `s.json:1:42: expected a finite number, found ${word}`);
  }
  t.regex(await problemOf(ball('None')), /true, false and null/);
});

test('a scene that was pasted with its Markdown fence says so', async (t) => {
  t.regex(await problemOf({ 's.json': '```json\n{"shapes": []}\n```\n' }), /Markdown fence/);
});

test('an empty material library or spectrum is not passed over', async (t) => {
  const { warnings } = await load({ 'a.obj': `mtllib a.mtl\nusemtl red\n${TRIANGLE_OBJ}`, 'a.mtl': '' });
  t.regex(warnings.join(), /no material library defines "red"/);
  const sky = '<emitter type="constant"><spectrum name="radiance" filename="a.spd"/></emitter>';
  const files = { 's.xml': `<scene version="0.6.0">${sky}</scene>`, 'a.spd': '# nothing\n' };
  t.regex(await problemOf(files), /a\.spd: holds no wavelengths/);
});

test('a glTF index in quotes is told from one out of range', async (t) => {
  const json = { asset: { version: '2.0' }, scene: '0', scenes: [{}] };
  t.regex(await problemOf({ 'a.gltf': json }), /scene: must be a number, found "0"/);
});

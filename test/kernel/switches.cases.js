import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { hostSource, ModelError, switchSource } from '../../scripts/switches.js';

const folder = mkdtempSync(join(tmpdir(), 'switches-'));
test.after.always(() => rmSync(folder, { recursive: true }));

function written(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const contract = written(
  'contract.ts',
  `export declare function sampleModel(light: Light, u: f32, v: f32): bool;
export function modelPdf(_light: Light): f32 {
  return 0;
}`,
);

const switchesOver = (model) =>
  switchSource(
    { kind: 'Kind', contract },
    [{ name: 'soft-box', file: written('soft-box.ts', model) }],
    new Map(),
    'out.ts',
  );

test('a model is given its own record and the parameters that it names, and defaults fill in the rest', (t) => {
  const source = switchesOver('export function sampleSoftBox(box: SoftBox, v: f32): bool {}');
  t.regex(source, /case Kind.SoftBox:\s+return sampleSoftBox\(changetype<SoftBox>\(light\), v\);/);
  t.regex(source, /case Kind.SoftBox:\s+return modelPdfDefault\(light\);/);
});

test('what a model lacks or mistakes is named', (t) => {
  const refuses = (generate, message) => t.throws(generate, { instanceOf: ModelError, message });
  refuses(() => switchesOver(''), /soft-box.ts must export function sampleSoftBox\(light: Light, u: f32, v: f32\)/);
  refuses(() => switchesOver('export function sampleSoftBox(box: SoftBox, w: f32): bool {}'), /"w"; it may take u, v/);
  const host = { models: join(folder, '*.ts'), name: 'packModel', output: 'out.ts' };
  refuses(() => hostSource(host, ['lamp']), /"lamp" is in the table, so .*lamp.ts must export packLamp/);
});
